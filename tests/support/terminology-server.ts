// A terminology server on loopback. Its responses have the shapes of those recorded in HL7/fhir-tx-ecosystem-ig.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { C, SCT, SCT_VERSION } from './terminology-releases.js';

export const SOILS = 'urn:oid:2.999.1';
export const BASE_URL = 'http://orchard.test/fhir';
export const BLIGHTS = `${BASE_URL}/ValueSet/blights`;
/** Only the server has it, as with the value sets of VSAC. */
export const NATIONAL = 'http://national.test/fhir/ValueSet/2.999.2';

const element = (path: string, valueSet: string) => ({ id: path, path, binding: { strength: 'required', valueSet } });

export const condition = (code: string, display?: string, soil = 'loam') => ({
  resourceType: 'Condition',
  id: 'tree',
  meta: { profile: [`${BASE_URL}/StructureDefinition/ailment`] },
  category: [{ coding: [{ system: SOILS, code: soil }] }],
  code: { coding: [{ system: SCT, code, display }] },
  subject: { display: 'A fictional apple tree' },
});

export const blights = (root = C.blight) => ({
  resourceType: 'ValueSet',
  id: 'blights',
  url: BLIGHTS,
  name: 'Blights',
  status: 'active',
  compose: { include: [{ system: SCT, filter: [{ property: 'concept', op: 'is-a', value: root }] }] },
});

/** A guide that binds a filter on SNOMED CT, and a value set that it does not have. */
export const ORCHARD_GUIDE = {
  'sushi-config.yaml': `id: test.orchard\ncanonical: ${BASE_URL}\nname: Orchard\nstatus: draft\nversion: 1.0.0\nfhirVersion: 4.0.1\n`,
  'input/resources/blights.json': blights(),
  'input/resources/ailment.json': {
    resourceType: 'StructureDefinition',
    id: 'ailment',
    url: `${BASE_URL}/StructureDefinition/ailment`,
    name: 'Ailment',
    status: 'active',
    kind: 'resource',
    abstract: false,
    type: 'Condition',
    baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Condition',
    derivation: 'constraint',
    differential: { element: [element('Condition.category', NATIONAL), element('Condition.code', BLIGHTS)] },
  },
  'input/examples/tree.json': condition(C.leafBlight, 'Leaf blight'),
};

const issue = (code: string, type: string, message: string) => ({
  severity: 'error',
  code,
  details: { coding: [{ system: 'http://hl7.org/fhir/tools/CodeSystem/tx-issue-type', code: type }], text: message },
});
export const outcome = (code: string, message: string) => ({
  resourceType: 'OperationOutcome',
  issue: [issue(code, code, message)],
});
export const parameters = (...parameter: object[]) => ({ resourceType: 'Parameters', parameter });

interface Options {
  batching?: 'operation' | 'bundle';
  /** The most codes on a page of an expansion. */
  pageSize?: number;
}

export async function startTerminologyServer({ batching, pageSize = 2 }: Options = {}) {
  const state = {
    systems: {
      [SCT]: { [C.blight]: 'Blight', [C.leafBlight]: 'Leaf blight', [C.rootBlight]: 'Root blight', [C.wilt]: 'Wilt' },
      [SOILS]: { loam: 'Loam', clay: 'Clay', peat: 'Peat' },
    },
    /** By URL, or by the root of their filter. */
    valueSets: {
      [C.blight]: [SCT, C.rootBlight, C.leafBlight, C.blight],
      [C.wilt]: [SCT, C.wilt],
      [NATIONAL]: [SOILS, 'loam', 'clay'],
    },
    requests: [] as { path: string; body: string; token?: string }[],
    /** Answers a request in the server's place, if it returns something. */
    override: undefined as
      ((path: string, body: string) => [status: number, body: object] | 'silence' | undefined) | undefined,
  };
  const versionOf = (system) => (system === SCT ? SCT_VERSION : '7');
  const valueOf = (given, name) => Object.values(given.find((one) => one.name === name) ?? {})[1];
  const valueSetOf = (given) =>
    state.valueSets[valueOf(given, 'valueSet')?.compose.include[0].filter[0].value ?? valueOf(given, 'url')];
  const NOT_FOUND = [404, outcome('not-found', 'A definition for the value Set could not be found')];

  function expand(given) {
    if (!valueSetOf(given)) return NOT_FOUND;
    const [system, ...codes] = valueSetOf(given);
    const offset = valueOf(given, 'offset');
    const expansion = {
      extension:
        system === SCT
          ? [{ url: 'http://hl7.org/fhir/StructureDefinition/valueset-unclosed', valueBoolean: true }]
          : undefined,
      timestamp: new Date().toISOString(),
      total: codes.length,
      offset,
      parameter: [{ name: 'used-codesystem', valueUri: `${system}|${versionOf(system)}` }],
      contains: codes
        .slice(offset, offset + pageSize)
        .map((code) => ({ system, code, display: state.systems[system][code] })),
    };
    return [200, { resourceType: 'ValueSet', status: 'active', expansion }];
  }

  function validate(path, given) {
    const isValueSet = path.startsWith('ValueSet');
    if (isValueSet && !valueSetOf(given)) return NOT_FOUND;
    const { system, code } = valueOf(given, 'coding') ?? {
      system: valueOf(given, 'url'),
      code: valueOf(given, 'code'),
    };
    const display = state.systems[system]?.[code];
    const issues = [
      !state.systems[system] &&
        issue('not-found', 'not-found', `A definition for CodeSystem ${system} could not be found`),
      state.systems[system] && !display && issue('code-invalid', 'invalid-code', `Unknown code '${code}'`),
      display &&
        (valueOf(given, 'display') ?? display) !== display &&
        issue('invalid', 'invalid-display', 'Wrong Display Name'),
      isValueSet &&
        !valueSetOf(given).includes(code) &&
        issue('code-invalid', 'not-in-vs', 'The code was not found in the value set'),
    ].filter(Boolean);
    const found = [
      { name: 'result', valueBoolean: issues.length === 0 },
      display && { name: 'display', valueString: display },
      state.systems[system]
        ? { name: 'version', valueString: versionOf(system) }
        : { name: 'x-unknown-system', valueCanonical: system },
      issues.length > 0 && { name: 'issues', resource: { resourceType: 'OperationOutcome', issue: issues } },
    ];
    return [200, parameters(...found.filter(Boolean))];
  }

  function answer(path, body) {
    if (path === 'metadata') {
      const offers = {
        operation: { operation: [{ name: 'batch-validate-code' }] },
        bundle: { interaction: [{ code: 'batch' }] },
      };
      return [200, { resourceType: 'CapabilityStatement', rest: [{ mode: 'server', ...offers[batching!] }] }];
    }
    const { parameter, entry } = JSON.parse(body);
    if (path.endsWith('$expand')) return expand(parameter);
    if (path.endsWith('$validate-code')) return validate(path, parameter);
    if (path.endsWith('$batch-validate-code')) {
      const each = parameter.filter(({ name }) => name === 'validation');
      return [
        200,
        parameters(
          ...each.map(({ name, resource }) => ({
            name,
            resource: validate(path, [...resource.parameter, ...parameter])[1],
          })),
        ),
      ];
    }
    const results = entry.map(({ request, resource }) => validate(request.url, resource.parameter));
    return [
      200,
      {
        resourceType: 'Bundle',
        type: 'batch-response',
        entry: results.map(([status, resource]) => ({ resource, response: { status: `${status}` } })),
      },
    ];
  }

  const server = createServer(async (request, response) => {
    const headers = { 'access-control-allow-origin': '*', 'access-control-allow-headers': '*', 'retry-after': '0' };
    if (request.method === 'OPTIONS') return void response.writeHead(204, headers).end();
    const [path, body] = [request.url!.replace(/^\/r4\/?/, ''), await text(request)];
    state.requests.push({ path, body, token: request.headers.authorization });
    const reply = state.override?.(path, body) ?? answer(path, body);
    if (reply !== 'silence') response.writeHead(reply[0], headers).end(JSON.stringify(reply[1]));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/r4`;
  return Object.assign(state, { url, stop: () => server.close().closeAllConnections() });
}

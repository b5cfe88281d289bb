import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { C, SCT, SCT_VERSION } from '../../../tests/support/terminology-releases.js';
import {
  blights,
  BLIGHTS,
  NATIONAL,
  outcome,
  parameters,
  SOILS,
  startTerminologyServer,
} from '../../../tests/support/terminology-server.js';
import { connectTo } from '../../packages/terminology/server.js';
import { readValidation } from './responses.js';

const own = {
  url: BLIGHTS,
  digest: 'd',
  definition: blights(),
  dependencies: [{ resourceType: 'ValueSet', url: 'urn:imported' }],
};
const national = { url: NATIONAL, dependencies: [] };
const page = (expansion) => [
  200,
  { resourceType: 'ValueSet', expansion: { contains: [{ system: SOILS, code: 'loam' }], ...expansion } },
];

async function connect(options?, given?) {
  const server = await startTerminologyServer(options);
  for (const [name, value] of Object.entries({
    no_proxy: '127.0.0.1',
    IGLOO_TX_TOKEN: 'sesame',
    IGLOO_TX_TIMEOUT: '20',
  }))
    vi.stubEnv(name, value);
  onTestFinished(() => void (server.stop(), vi.unstubAllEnvs()));
  return { server, client: connectTo(server.url, given) };
}

describe('$expand', () => {
  it('pages, and sends the definitions, the expansion parameters and the token', async () => {
    const edition = { name: 'system-version', valueUri: `${SCT}|${SCT_VERSION}` };
    const { server, client } = await connect({}, [edition]);
    const [expansion] = (await client.expand(own, 100)).expansions;
    expect(expansion).toMatchObject({ url: BLIGHTS, digest: 'd', complete: true, uses: [edition.valueUri] });
    expect(expansion.codes[SCT].map(({ display }) => display)).toEqual(['Blight', 'Leaf blight', 'Root blight']);
    expect(server.requests.map(({ token }) => token)).toEqual(['Bearer sesame', 'Bearer sesame']);
    expect(JSON.parse(server.requests[1].body).parameter).toEqual(
      expect.arrayContaining([
        { name: 'valueSet', resource: own.definition },
        { name: 'tx-resource', resource: own.dependencies[0] },
        { name: 'offset', valueInteger: 2 },
        edition,
      ]),
    );
  });

  const flag = (name) => ({
    extension: [{ url: `http://hl7.org/fhir/StructureDefinition/valueset-${name}`, valueBoolean: true }],
  });
  it.each([
    ['is refused as too costly', [422, outcome('too-costly', 'Too many codes')]],
    ['is marked as too costly', page({ total: 1, ...flag('toocostly') })],
    ['is unclosed', page({ total: 1, ...flag('unclosed') })],
    ['is from a fragment', page({ total: 1, parameter: [{ name: 'used-fragment', valueUri: SOILS }] })],
    ['is past the limit', page({ total: 101 })],
    ['repeats its first page', page({ total: 2 })],
    ['has no total, and cannot be paged', page({})],
  ])('records as partial an expansion that %s', async (_, reply) => {
    const { server, client } = await connect();
    server.override = () => reply;
    expect((await client.expand(national, 100)).expansions).toMatchObject([{ complete: false }]);
  });

  it('retries a busy server, and keeps nothing if a later page fails', async () => {
    const { server, client } = await connect();
    server.override = () => (server.requests.length === 1 ? [429, {}] : undefined);
    expect((await client.expand(national, 100)).expansions).toMatchObject([{ complete: true }]);
    server.override = (_, body) => (body.includes('"valueInteger":2') ? [503, {}] : undefined);
    expect(await client.expand(own, 100)).toEqual({
      answer: 'unknown',
      failed: true,
      reason: 'the server answered with status 503',
    });
  });
});

describe('$validate-code', () => {
  const questions = [
    { system: SCT, code: C.wilt, display: 'Wilt' },
    { system: SCT, code: C.blight, display: 'Wilt' },
    { system: SCT, code: C.unused },
    { system: 'urn:other', code: 'a' },
    { system: SOILS, code: 'loam', valueSet: national },
    { system: SOILS, code: 'peat', valueSet: national },
    { system: 'urn:other', code: 'a', valueSet: national },
  ];

  it.each([
    [undefined, 8],
    ['operation', 3],
    ['bundle', 3],
  ])('gives the same answers with %s batches, in %i requests', async (batching, count) => {
    const { server, client } = await connect({ batching });
    expect(await client.validate(questions)).toMatchObject([
      { codes: [{ exists: true, display: 'Wilt' }], codeSystems: [`${SCT}|${SCT_VERSION}`] },
      { codes: [{ exists: true, display: 'Blight', wrongDisplays: ['Wilt'] }] },
      { codes: [{ exists: false }] },
      { answer: 'unknown' },
      { memberships: [{ code: 'loam', member: true }] },
      { memberships: [{ code: 'peat', member: false }] },
      { answer: 'unknown' },
    ]);
    expect(server.requests).toHaveLength(count);
  });

  it('asks one by one if a batch is refused', async () => {
    const { server, client } = await connect({ batching: 'operation' });
    server.override = (path) =>
      path.includes('batch') ? [404, outcome('not-supported', 'No such operation')] : undefined;
    expect(await client.validate(questions.slice(4, 6))).toMatchObject([
      { memberships: [{ member: true }] },
      { memberships: [{ member: false }] },
    ]);
  });

  it('takes silence for no answer', async () => {
    const { server } = await connect();
    vi.stubEnv('IGLOO_TX_TIMEOUT', '0.2');
    server.override = () => 'silence';
    expect(await connectTo(server.url).validate(questions.slice(0, 1))).toEqual([
      { answer: 'unknown', failed: true, reason: 'the server was silent for 0.2 s' },
    ]);
  });

  it('leaves a refusing server alone, and never repeats the token', async () => {
    const { server, client } = await connect();
    server.override = () => [401, outcome('login', 'The token sesame has expired')];
    const replies = await client.validate(Array.from({ length: 50 }, (_, at) => ({ system: SOILS, code: `c${at}` })));
    expect(new Set(replies.map(({ reason }) => reason))).toEqual(
      new Set(['the server answered with status 401 (The token … has expired)']),
    );
    expect(server.requests.length).toBeLessThan(10);
  });

  it.each([
    ["Unknown code 'lava' in the CodeSystem 'urn:oid:2.999.1'", { codes: [{ exists: false }] }],
    ['Concept Display "Hot" does not match expected "Lava"', { codes: [{ exists: true, wrongDisplays: ['Hot'] }] }],
    ['Unknown code system: urn:oid:2.999.1', { answer: 'unknown' }],
    ['CodeSystem is unknown and cannot be validated', { answer: 'unknown' }],
  ])('reads a server that says only "%s"', (message, expected) => {
    const response = parameters({ name: 'result', valueBoolean: false }, { name: 'message', valueString: message });
    expect(readValidation(response, { system: SOILS, code: 'lava', display: 'Hot' })).toMatchObject(expected);
  });
});

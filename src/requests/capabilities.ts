// Compares a server's CapabilityStatement with what the guide's CapabilityStatements require of servers.
import { CORE_STRUCTURE, withoutVersion } from '../fhir/canonical.js';
import type { Definitions } from '../fhir/definitions.js';
import { InstanceNode } from '../fhir/instance-node.js';

export const SEARCH_COMBINATION = `${CORE_STRUCTURE}capabilitystatement-search-parameter-combination`;

export type CapabilityKind =
  | 'resource'
  | 'interaction'
  | 'searchParam'
  | 'combination'
  | 'searchInclude'
  | 'searchRevInclude'
  | 'supportedProfile'
  | 'operation'
  | 'referencePolicy'
  | 'format'
  | 'patchFormat';

export interface CapabilityGap {
  expectation: 'SHALL' | 'SHOULD';
  /** The resource type; undefined if the gap concerns the whole server. */
  resource?: string;
  kind: CapabilityKind;
  name: string;
}

export interface CapabilityComparison {
  /** The title of the guide's CapabilityStatement. */
  title: string;
  /** What the guide expects and the server does not declare, SHALL before SHOULD. */
  gaps: CapabilityGap[];
  /** The URLs of imported CapabilityStatements that were not found, and so were not compared. */
  unavailable: string[];
}

/** An element's `capabilitystatement-expectation` extension: SHALL, SHOULD, MAY or SHOULD-NOT. */
export function expectationVerb(node: InstanceNode | undefined): string | undefined {
  return node?.extensions(`${CORE_STRUCTURE}capabilitystatement-expectation`)[0]?.text('value');
}

export function combinedParameters(combination: InstanceNode, part: 'required' | 'optional'): string[] {
  return combination.extensions(part).flatMap((each) => each.text('value') ?? []);
}

/** The guide's own CapabilityStatements that describe a server. */
export function serverStatements(definitions: Definitions): InstanceNode[] {
  return definitions
    .list('CapabilityStatement')
    .filter(({ source }) => source === definitions.sources[0] && source.origin !== 'bundled')
    .flatMap(({ entry, source }) => InstanceNode.ofResource(definitions.model, source.read(entry)) ?? [])
    .filter((statement) => serversOf(statement).length > 0);
}

/** Compares a server's statement with each of the guide's. Empty unless `server` describes an actual server. */
export function compareCapabilities(server: InstanceNode, definitions: Definitions): CapabilityComparison[] {
  if (server.type.name !== 'CapabilityStatement' || server.text('kind') === 'requirements') return [];
  return serverStatements(definitions).map((statement) => {
    const { gaps: all, unavailable } = gapsWithImports(statement, server, definitions);
    // SHALL sorts before SHOULD, so a capability that is listed with both keeps the stronger.
    const byCapability = new Map<string, CapabilityGap>();
    for (const gap of all.sort((a, b) => a.expectation.localeCompare(b.expectation))) {
      const key = `${gap.resource} ${gap.kind} ${gap.name}`;
      if (!byCapability.has(key)) byCapability.set(key, gap);
    }
    const title = statement.text('title') ?? statement.text('name') ?? statement.text('url') ?? '';
    return { title, gaps: [...byCapability.values()], unavailable };
  });
}

/** Follows `imports`. Nothing in a statement that is imported as a SHOULD can be more than a SHOULD. */
function gapsWithImports(
  root: InstanceNode,
  server: InstanceNode,
  definitions: Definitions,
): Omit<CapabilityComparison, 'title'> {
  const gaps: CapabilityGap[] = [];
  const [seen, unavailable] = [new Set<string>(), new Set<string>()];
  const visit = (statement: InstanceNode, isRequired: boolean): void => {
    for (const gap of gapsOf(statement, server)) gaps.push(isRequired ? gap : { ...gap, expectation: 'SHOULD' });
    for (const item of statement.all('imports')) {
      const [url, expectation] = [nameOf(item), expectationOf(item)];
      const isImportRequired = isRequired && expectation === 'SHALL';
      if (!url || !expectation || seen.has(`${url} ${isImportRequired}`)) continue;
      seen.add(`${url} ${isImportRequired}`);
      const found = definitions.find(url, 'CapabilityStatement');
      const imported = found && InstanceNode.ofResource(definitions.model, definitions.read(found));
      if (imported) visit(imported, isImportRequired);
      else unavailable.add(url);
    }
  };
  visit(root, true);
  return { gaps, unavailable: [...unavailable] };
}

function gapsOf(wanted: InstanceNode, server: InstanceNode): CapabilityGap[] {
  const endpoints = serversOf(server);
  const declaredResources = endpoints.flatMap((rest) => rest.all('resource'));
  const gaps = (['format', 'patchFormat'] as const).flatMap((kind) => missing(wanted, [server], kind));
  for (const rest of serversOf(wanted)) {
    gaps.push(
      ...(['interaction', 'searchParam', 'operation'] as const).flatMap((kind) => missing(rest, endpoints, kind)),
    );
    for (const resource of rest.all('resource')) {
      const type = resource.text('type') ?? '';
      const own = declaredResources.filter((each) => each.text('type') === type);
      // If the server lacks the resource type, report only that, not each requirement on the type.
      const found = own.length === 0 ? gapFor(resource, 'resource', type) : resourceGaps(resource, own, endpoints);
      gaps.push(...found.map((gap) => ({ ...gap, resource: type })));
    }
  }
  return gaps;
}

function resourceGaps(wanted: InstanceNode, own: InstanceNode[], endpoints: InstanceNode[]): CapabilityGap[] {
  // Parameters and operations may be declared once for all types.
  const withShared = [...own, ...endpoints];
  const parameters = namesIn(withShared, 'searchParam');
  // Few servers list combinations, so one counts as declared when all of its parameters are.
  const combinations = wanted.extensions(SEARCH_COMBINATION).flatMap((combination) => {
    const names = combinedParameters(combination, 'required');
    return names.every((name) => parameters.has(name)) ? [] : gapFor(combination, 'combination', names.join('+'));
  });
  const ownKinds = ['interaction', 'searchInclude', 'searchRevInclude', 'supportedProfile', 'referencePolicy'] as const;
  return [
    ...ownKinds.flatMap((kind) => missing(wanted, own, kind)),
    ...(['searchParam', 'operation'] as const).flatMap((kind) => missing(wanted, withShared, kind)),
    ...combinations,
  ];
}

function missing(wanted: InstanceNode, holders: InstanceNode[], kind: CapabilityKind): CapabilityGap[] {
  const declared = namesIn(holders, kind);
  if (kind === 'supportedProfile') for (const name of namesIn(holders, 'profile')) declared.add(name);
  return wanted.all(kind).flatMap((item) => {
    const name = nameOf(item) ?? '';
    const spellings = [comparable(name, kind), ...(kind.endsWith('Include') ? ['*', name.replace(/:.*/, ':*')] : [])];
    return spellings.some((each) => declared.has(each)) ? [] : gapFor(item, kind, name);
  });
}

function gapFor(item: InstanceNode, kind: CapabilityKind, name: string): CapabilityGap[] {
  const expectation = expectationOf(item);
  return expectation ? [{ expectation, kind, name }] : [];
}

/** Undefined for a MAY or a SHOULD-NOT, which a server need not declare. An item without an expectation is a SHALL. */
function expectationOf(item: InstanceNode): CapabilityGap['expectation'] | undefined {
  const verb = expectationVerb(item) ?? 'SHALL';
  return verb === 'SHALL' || verb === 'SHOULD' ? verb : undefined;
}

function namesIn(holders: InstanceNode[], element: string): Set<string> {
  return new Set(holders.flatMap((each) => each.all(element)).map((item) => comparable(nameOf(item) ?? '', element)));
}

function nameOf(item: InstanceNode): string | undefined {
  return typeof item.value === 'string'
    ? item.value
    : (item.text('code') ?? item.text('name') ?? item.text('reference'));
}

function comparable(name: string, element: string): string {
  if (element === 'format') return /json|xml|t(ur)?tl/.exec(name)?.[0].replace('ur', '') ?? name;
  return element === 'operation' ? name.replace(/^\$/, '') : withoutVersion(name);
}

function serversOf(statement: InstanceNode): InstanceNode[] {
  return statement.all('rest').filter((rest) => rest.text('mode') === 'server');
}

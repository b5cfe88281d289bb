import { InstanceNode } from '../../../fhir/instance-node.js';
import type { OperationDefinition, Resource, SearchParameter } from '../../../fhir/types.js';
import type { PathItem } from '../../../fhirpath/engine.js';
import type { Guide } from '../../../guide/model.js';
import { validExamples } from '../../build/playground/offers.js';
import { textOf } from '../../../requests/matchers/matcher.js';
import { Refusal } from '../../../requests/refusal.js';
import { SearchParameters } from '../../../requests/search-parameters.js';
import { isSearchable } from '../../../requests/search.js';
import { ResourceStore, type Stored } from '../../../requests/store.js';

interface GuideData {
  store: ResourceStore;
  /** Listed once, since each search parameter's page goes through them. */
  current: Stored[];
  parameters: SearchParameters;
}

const guideData = new WeakMap<Guide, GuideData>();

/** Whether the request runner can answer what a definition describes. */
export function canRun(definition: Resource): boolean {
  if (definition.resourceType === 'SearchParameter') return isSearchable(definition as SearchParameter);
  const { resourceType, code, resource } = definition as OperationDefinition;
  return (
    resourceType === 'OperationDefinition' &&
    code === 'everything' &&
    (resource as string[] | undefined)?.includes('Patient') === true
  );
}

/** Requests to start from, with values taken from the guide's examples so that they find something. */
export function suggestRequests(definition: Resource, guide: Guide): string[] {
  let data = guideData.get(guide);
  if (!data) {
    const examples = validExamples(guide).map(({ resource }) => resource);
    const store = new ResourceStore(guide.definitions, examples, guide.metadata.canonical);
    guideData.set(
      guide,
      (data = { store, current: store.current(), parameters: new SearchParameters(guide.definitions) }),
    );
  }
  return definition.resourceType === 'SearchParameter'
    ? searches(definition as SearchParameter, data)
    : everything(data);
}

function everything({ store, current }: GuideData): string[] {
  const [patient] = store.current('Patient');
  if (!patient) return ['Patient/$everything'];
  const record = `Patient/${patient.id}/$everything`;
  const types = new Set(current.flatMap(({ type, node }) => (node.child('subject') ? type : [])));
  const narrowed = types.size > 0 ? [`${record}?_type=${[...types].slice(0, 2).join(',')}`] : [];
  return [record, ...narrowed, `${record}?_count=3`, 'Patient/$everything'];
}

function searches({ code, base = [] }: SearchParameter, data: GuideData): string[] {
  for (const { type, node } of data.current) {
    const parameter = base.some((name) => node.type.isA(name)) && data.parameters.find(type, code);
    const queries = parameter
      ? valuesOf(parameter, node, data).flatMap((item) => queriesFor(parameter, item, data))
      : [];
    if (queries.length > 0) return [...queries.slice(0, 2), ':missing=true'].map((query) => `${type}?${code}${query}`);
  }
  return [`${base.find((name) => !name.endsWith('Resource')) ?? 'Patient'}?${code}:missing=false`];
}

/** The runner itself tells the reader of an expression that cannot be evaluated. */
function valuesOf(parameter: SearchParameter, node: InstanceNode, { parameters, store }: GuideData): PathItem[] {
  try {
    return parameters.values(parameter, node, store);
  } catch (error) {
    if (error instanceof Refusal) return [];
    throw error;
  }
}

/** What follows the parameter's code in a search that finds the item. */
function queriesFor({ type }: SearchParameter, item: PathItem, { store }: GuideData): string[] {
  if (item instanceof InstanceNode && item.type.name === 'Reference') {
    const literal = type === 'reference' ? item.text('reference') : undefined;
    const target = store.resolve(item);
    const identifier = target?.child('identifier')?.text('value');
    return [
      ...(literal && !literal.startsWith('#') ? [`=${escapeValue(literal)}`] : []),
      ...(target && identifier ? [`:${target.type.name}.identifier=${escapeValue(identifier)}`] : []),
    ];
  }
  const value = firstValue(item);
  if (value === undefined) return [];
  if (type === 'date') return [`=ge${value.slice(0, 10)}`, `=lt${value.slice(0, 4)}`];
  const holder = item instanceof InstanceNode ? (item.child('coding') ?? item) : undefined;
  const system = type === 'token' ? holder?.text('system') : undefined;
  return [
    ...(system?.includes(':') ? [`=${escapeValue(system)}|${escapeValue(value)}`] : []),
    `=${escapeValue(value)}`,
  ];
}

function firstValue(item: PathItem): string | undefined {
  if (!(item instanceof InstanceNode) || item.type.kind === 'primitive') return textOf(item);
  const part = ['coding', 'code', 'value', 'family', 'city', 'start', 'end']
    .map((name) => item.child(name))
    .find(Boolean);
  return part && firstValue(part);
}

function escapeValue(value: string): string {
  return value.replace(/[\\,|$]/g, '\\$&').replace(/[%&+#]/g, encodeURIComponent);
}

import { InstanceNode } from '../../../fhir/instance-node.js';
import { objectsOf } from '../../../fhir/loose-json.js';
import { asJson, type OperationDefinition, type Resource, type SearchParameter } from '../../../fhir/types.js';
import type { PathItem } from '../../../fhirpath/engine.js';
import type { Guide } from '../../../guide/model.js';
import { servedExamples } from '../../build/playground/offers.js';
import { textOf } from '../../../requests/matchers/matcher.js';
import { lowestOf } from '../../../requests/matchers/number.js';
import { Refusal } from '../../../requests/refusal.js';
import { SearchParameters } from '../../../requests/search-parameters.js';
import { isSearchable } from '../../../requests/matchers/index.js';
import { ResourceStore, type Stored } from '../../../requests/store.js';

interface GuideData {
  store: ResourceStore;
  /** `store.current()`, cached because every search parameter's page needs it. */
  current: Stored[];
  parameters: SearchParameters;
}

const guideData = new WeakMap<Guide, GuideData>();

/** Whether the request runner can answer what a definition describes. */
export function canRun(definition: Resource): boolean {
  if (definition.resourceType === 'CapabilityStatement') return objectsOf(asJson(definition).rest).length > 0;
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
  if (definition.resourceType === 'CapabilityStatement') return ['metadata'];
  const data = dataOf(guide);
  return definition.resourceType === 'SearchParameter'
    ? searches(definition as SearchParameter, data)
    : everything(data);
}

/** A search by all of these parameters, with the values of the example that has most of them. */
export function suggestSearch(type: string, codes: readonly string[], guide: Guide): string {
  const data = dataOf(guide);
  const queriesOf = ({ node }: Stored): (string | undefined)[] =>
    codes.map((code) => {
      const parameter = data.parameters.find(type, code);
      return parameter && valuesOf(parameter, node, data).flatMap((item) => queriesFor(parameter, item, data))[0];
    });
  let best: (string | undefined)[] = [];
  const count = (queries: typeof best): number => queries.filter(Boolean).length;
  for (const example of data.current.filter((each) => each.type === type)) {
    const queries = queriesOf(example);
    if (count(queries) > count(best)) best = queries;
    if (count(best) === codes.length) break;
  }
  return `${type}?${codes.map((code, index) => code + (best[index] ?? ':missing=false')).join('&')}`;
}

function dataOf(guide: Guide): GuideData {
  let data = guideData.get(guide);
  if (data) return data;
  const examples = servedExamples(guide).map(({ resource }) => resource);
  const store = new ResourceStore(guide.definitions, examples, guide.metadata.canonical);
  guideData.set(
    guide,
    (data = { store, current: store.current(), parameters: new SearchParameters(guide.definitions) }),
  );
  return data;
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

function valuesOf(parameter: SearchParameter, node: InstanceNode, { parameters, store }: GuideData): PathItem[] {
  return unlessRefused(() => parameters.values(parameter, node, store));
}

/** Suggests nothing for a parameter that cannot be evaluated. The runner explains why if the reader tries it. */
function unlessRefused<Item>(list: () => Item[]): Item[] {
  try {
    return list();
  } catch (error) {
    if (error instanceof Refusal) return [];
    throw error;
  }
}

/** Query endings, such as `=ada` or `:Patient.identifier=1`, that make a search by this parameter find the item. */
function queriesFor(parameter: SearchParameter, item: PathItem, data: GuideData): string[] {
  const [{ type }, { store }] = [parameter, data];
  if (type === 'composite') return item instanceof InstanceNode ? compositeQueries(parameter, item, data) : [];
  if (type === 'number' || type === 'quantity') return Number.isFinite(lowestOf(item)) ? [`=ge${lowestOf(item)}`] : [];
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

function compositeQueries(parameter: SearchParameter, element: InstanceNode, data: GuideData): string[] {
  const parts = unlessRefused(() => data.parameters.components(parameter)).map(
    (part) => valuesOf(part, element, data).flatMap((item) => queriesFor(part, item, data))[0],
  );
  return parts.length > 0 && parts.every((part) => part?.startsWith('='))
    ? [`=${parts.map((part) => part?.slice(1)).join('$')}`]
    : [];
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

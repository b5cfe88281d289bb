// https://hl7.org/fhir/search.html#summary and #elements
import { InstanceNode } from '../fhir/instance-node.js';
import { objectOf, objectsOf } from '../fhir/loose-json.js';
import { isSince } from '../fhir/release.js';
import { closest } from '../fhir/suggest.js';
import type { ElementInfo, TypeInfo } from '../fhir/type-model.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../fhir/types.js';
import { cloneJson } from '../formats/exact-number.js';
import { didYouMean } from '../issues/wording.js';
import { Refusal } from './refusal.js';
import { oneOf, singleValue, type FhirRequest } from './request.js';
import type { ResourceStore } from './store.js';

/** Removes the elements that the request does not ask for. `isIncluded` is true for a resource added by `_include`. */
export type Subsetter = (resource: JsonValue, isIncluded?: boolean) => JsonValue;

type Keeps = (element: ElementInfo) => boolean;

const isMandatory: Keeps = ({ name, definition }) => name === 'id' || name === 'meta' || (definition.min ?? 0) > 0;

const SUMMARIES = new Map<string | undefined, Keeps>([
  ['true', (element) => element.definition.isSummary === true || (element.definition.min ?? 0) > 0],
  ['text', (element) => element.name === 'text' || isMandatory(element)],
  ['data', ({ name }) => name !== 'text'],
]);

/** The Subsetter for a request's `_summary` or `_elements`; undefined if it asks for whole resources. */
export function subsetter({ type, parameters }: FhirRequest, { definitions }: ResourceStore): Subsetter | undefined {
  const summary = oneOf(parameters, '_summary', ['true', 'text', 'data', 'count', 'false']);
  const names = singleValue(parameters, '_elements')?.split(',');
  if (names && SUMMARIES.has(summary)) throw new Refusal('invalid', 'Give `_summary` or `_elements`, not both.');
  const keeps = names ? keepsNamed(names, definitions.model.resource(type)) : SUMMARIES.get(summary);
  const system = isSince(definitions.release, 'R4')
    ? 'http://terminology.hl7.org/CodeSystem/v3-ObservationValue'
    : 'http://hl7.org/fhir/v3/ObservationValue';
  if (!keeps) return undefined;
  return (resource, isIncluded) => {
    const copy = cloneJson(resource);
    const node = InstanceNode.ofResource(definitions.model, copy);
    // `_elements` applies only to the type that is searched, not to included resources.
    if (!node?.json || (names && isIncluded)) return resource;
    prune(node.json, node.type, keeps, summary === 'true');
    const meta = objectOf(node.json.meta);
    return Object.assign(node.json, {
      meta: { ...meta, tag: [...objectsOf(meta.tag), { system, code: 'SUBSETTED' }] },
    });
  };
}

function keepsNamed(names: string[], type: TypeInfo | undefined): Keeps {
  const wanted = names.map((written) => {
    const name = written.trim().replace(`${type?.name}.`, '').replace('[x]', '');
    const element = type?.elements.get(name) ?? type?.properties.get(name)?.element;
    if (element) return element.name;
    const hint = didYouMean(closest(name, [...(type?.elements.keys() ?? [])]));
    throw new Refusal('invalid', `\`${written}\` is not a top-level element of \`${type?.name}\`.${hint}`).about(
      '_elements',
    );
  });
  // Modifier elements are always kept, since a resource could be misread without them.
  return (element) => wanted.includes(element.name) || isMandatory(element) || element.definition.isModifier === true;
}

function prune(json: JsonObject, type: TypeInfo, keeps: Keeps, isDeep: boolean): void {
  for (const [key, value] of Object.entries(json)) {
    const property = type.properties.get(key.replace(/^_/, ''));
    if (!property) continue;
    // A summary keeps datatypes whole, except for `Attachment.data`.
    const goesDeeper = isDeep && ['BackboneElement', 'Attachment'].includes(property.type.name);
    const items = goesDeeper ? objectsOf([value].flat()) : [];
    for (const item of items) prune(item, property.type, keeps, true);
    const left = items.filter((item) => Object.keys(item).length > 0);
    if (!keeps(property.element) || (goesDeeper && left.length === 0)) delete json[key];
    else if (goesDeeper && !isJsonObject(value)) json[key] = left;
  }
}

import { jsonTypeOf } from '../../fhir/json-type.js';
import type { Property, TypeInfo, TypeModel } from '../../fhir/type-model.js';
import { isJsonObject, isResource, type JsonObject, type JsonValue, type Resource } from '../../fhir/types.js';

/** The elements that mean nothing without these members, by their paths. */
const ESSENTIAL_MEMBERS = new Map([
  ['StructureDefinition.differential', ['element']],
  ['StructureDefinition.snapshot', ['element']],
  ['ElementDefinition.mapping', ['identity', 'map']],
]);

/**
 * A definition without the values whose JSON type is wrong, so that one mistake cannot break the pages and downloads
 * made from it. The validator reports each mistake from the original. A sound resource is returned as it is.
 */
export function wellShaped<R extends Resource & JsonObject>(resource: R, model: TypeModel): R {
  const type = model.resource(resource.resourceType);
  return type ? (shapeObject(resource, type, model) as R) : resource;
}

function shapeObject(object: JsonObject, type: TypeInfo, model: TypeModel): JsonObject {
  let shaped = object;
  for (const key in object) {
    const property = type.properties.get(key);
    const value = object[key];
    if (!property || value === undefined) continue;
    if (typeof value === 'string' && !property.element.isArray && expectedType(property) === 'string') continue;
    // In a list, null stands for a primitive that has only extensions (https://hl7.org/fhir/json.html#primitive).
    const hasCompanions = object[property.companionKey] !== undefined;
    const items = Array.isArray(value) ? value : [value];
    const kept = items.flatMap((item) => (item === null && hasCompanions ? [null] : shapeItem(item, property, model)));
    const isSame = kept.length === items.length && kept.every((item, index) => item === items[index]);
    if (isSame && Array.isArray(value) === property.element.isArray) continue;
    if (shaped === object) shaped = { ...object };
    if (kept.length === 0) delete shaped[key];
    else shaped[key] = property.element.isArray ? kept : kept[0];
  }
  return shaped;
}

function shapeItem(item: JsonValue, property: Property, model: TypeModel): JsonValue[] {
  const { type } = property;
  if (type.kind === 'resource') return isResource(item) ? [wellShaped(item, model)] : [];
  if (type.kind !== 'primitive') {
    const shaped = isJsonObject(item) ? shapeObject(item, type, model) : undefined;
    const essential = ESSENTIAL_MEMBERS.get(property.element.definition.path) ?? [];
    return shaped && essential.every((name) => name in shaped) ? [shaped] : [];
  }
  const expected = expectedType(property);
  if (typeof item === expected) return [item];
  return expected === 'string' && typeof item === 'number' ? [String(item)] : [];
}

function expectedType({ type, typeCode }: Property): string {
  return type.kind === 'primitive' ? jsonTypeOf(typeCode) : 'object';
}

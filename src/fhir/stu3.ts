import { objectsOf } from './loose-json.js';
import { asJson, isJsonObject, type JsonObject, type JsonValue, type Resource } from './types.js';

/**
 * Rewrites the parts of a STU3 definition that later releases spell differently, so that the engine knows one shape.
 * Resources that already have the later shape come out equal.
 */
export function upgradeStu3<R extends Resource>(resource: R): R {
  if (resource.resourceType !== 'StructureDefinition') return resource;
  const { contextType, ...structure } = asJson(resource);
  if (typeof contextType === 'string' && Array.isArray(structure.context)) {
    const type = contextType === 'extension' ? 'extension' : 'element';
    structure.context = structure.context.map((expression) => ({
      type,
      expression: expression === '*' ? 'Element' : expression,
    }));
  }
  for (const view of ['snapshot', 'differential']) {
    const part = structure[view];
    if (isJsonObject(part)) structure[view] = { ...part, element: objectsOf(part.element).map(upgradeElement) };
  }
  return structure as unknown as R;
}

function upgradeElement(stated: JsonObject): JsonObject {
  const element = { ...stated };
  if (element.type) element.type = mergeTypes(objectsOf(element.type));
  if (isJsonObject(element.binding)) {
    const { valueSetUri, valueSetReference, ...binding } = element.binding;
    const valueSet = isJsonObject(valueSetReference) ? valueSetReference.reference : valueSetUri;
    element.binding = valueSet ? { ...binding, valueSet } : binding;
  }
  return element;
}

/** STU3 repeats a type for each of its profiles and targets. */
function mergeTypes(types: JsonObject[]): JsonObject[] {
  const byCode = new Map<JsonValue | undefined, JsonObject>();
  for (const { profile, targetProfile, ...type } of types) {
    const merged = byCode.get(type.code) ?? type;
    byCode.set(type.code, merged);
    for (const [field, added] of Object.entries({ profile, targetProfile })) {
      if (added) merged[field] = [...new Set([merged[field] ?? [], added].flat())];
    }
  }
  return [...byCode.values()];
}

import { InstanceNode } from '../../../fhir/instance-node.js';
import type { TypeModel } from '../../../fhir/type-model.js';
import {
  isJsonObject,
  isResource,
  type ElementDefinition,
  type JsonObject,
  type StructureDefinition,
} from '../../../fhir/types.js';

const ROOT = 'Content';

/**
 * Lets FHIRPath walk JSON that is not a resource, such as a CDS Hooks request, by deriving a definition from its
 * shape.
 */
export function untypedNode(content: JsonObject, model: TypeModel): InstanceNode {
  const shape: Shape = new Map();
  addShape(content, shape, model);
  const element = [{ id: ROOT, path: ROOT }, ...elementsOf(shape, ROOT)];
  const header = { url: `urn:igloo:${ROOT}`, name: ROOT, status: 'draft', kind: 'logical', abstract: false } as const;
  const structure: StructureDefinition = {
    resourceType: 'StructureDefinition',
    ...header,
    type: ROOT,
    snapshot: { element },
  };
  return InstanceNode.root(model.declared(structure), content);
}

/** The properties that any of the objects at one path have. */
type Shape = Map<string, { code: string; max: string; below: Shape }>;

function addShape(object: JsonObject, shape: Shape, model: TypeModel): void {
  for (const [key, value] of Object.entries(object).filter(([name]) => /^[a-z][\w-]*$/i.test(name))) {
    for (const item of [value].flat()) {
      const known = shape.get(key) ?? {
        code: typeCodeOf(item, model),
        max: Array.isArray(value) ? '*' : '1',
        below: new Map(),
      };
      shape.set(key, known);
      if (known.code === 'BackboneElement' && isJsonObject(item)) addShape(item, known.below, model);
    }
  }
}

function typeCodeOf(value: unknown, model: TypeModel): string {
  if (isResource(value) && model.resource(value.resourceType)) return 'Resource';
  if (isJsonObject(value)) return 'BackboneElement';
  return typeof value === 'boolean' ? 'boolean' : typeof value === 'number' ? 'decimal' : 'string';
}

function elementsOf(shape: Shape, parent: string): ElementDefinition[] {
  return [...shape].flatMap(([name, { code, max, below }]) => {
    const path = `${parent}.${name}`;
    return [{ id: path, path, min: 0, max, type: [{ code }] }, ...elementsOf(below, path)];
  });
}

import type { Property, TypeInfo } from '../../fhir/type-model.js';
import { isOfKind } from '../../validator/resource-kinds.js';

/** An item of an instance, written or not. */
interface Item {
  type: TypeInfo;
  parent?: Item;
  property?: Property;
}

/** Whether an item is at a path such as `Patient.contact` or `Observation.value[x]`, from any type around it. */
export function isAtPath({ type, parent, property }: Item, path: string): boolean {
  const dot = path.lastIndexOf('.');
  if (dot < 0) return isOfKind(type, path);
  if (type.path === path) return true;
  const name = path.slice(dot + 1).replace(/\[x\]|:.*/g, '');
  const isNamed = name === property?.element.name || name === property?.key;
  return isNamed && parent !== undefined && isAtPath(parent, path.slice(0, dot));
}

import { upperFirst } from '../fhir/element.js';
import { InstanceNode } from '../fhir/instance-node.js';
import { findRelease, isSince } from '../fhir/release.js';
import { systemType, type PathItem } from './values.js';

const SYSTEM_PRIMITIVE = /^(Boolean|String|Integer|Decimal|Date|DateTime|Time)$/;

/**
 * The test behind `is`, `as` and `ofType`. Before R5, a FHIR primitive also answers to the name of FHIRPath's own type,
 * because those releases mix the two themselves (`answer is Boolean`). For a cast, "all primitives are considered
 * to be independent types": a `code` is not a `string` (https://hl7.org/fhir/fhirpath.html#functions).
 */
export function typeTest(qualifiedName: string, isCast: boolean): (item: PathItem) => boolean {
  const [, namespace, name = ''] = /^(?:(FHIR|System)\.)?(.*)$/s.exec(qualifiedName) ?? [];
  const asSystemType = namespace === undefined ? upperFirst(name) : name;
  const asPrimitive =
    namespace === undefined && SYSTEM_PRIMITIVE.test(name) && name.charAt(0).toLowerCase() + name.slice(1);
  const isPrimitiveName = /^[a-z]/.test(name);
  return (item) => {
    if (!(item instanceof InstanceNode)) return namespace !== 'FHIR' && systemType(item) === asSystemType;
    const { type } = item;
    if (asPrimitive)
      return !isSince(findRelease(type.structure.fhirVersion ?? '') ?? 'R4', 'R5') && type.isA(asPrimitive);
    if (namespace === 'System') return false;
    return isCast && isPrimitiveName ? type.name === name : type.isA(name);
  };
}

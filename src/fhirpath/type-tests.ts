import { upperFirst } from '../fhir/element.js';
import { InstanceNode } from '../fhir/instance-node.js';
import { systemType, type PathItem } from './values.js';

/**
 * The test behind `is`, `as` and `ofType`. FHIR's primitives and FHIRPath's own types answer to each other's
 * unqualified names, because the core's invariants mix them (`answer is Boolean`).
 */
export function typeTest(qualifiedName: string): (item: PathItem) => boolean {
  const [, namespace, name = ''] = /^(?:(FHIR|System)\.)?(.*)$/s.exec(qualifiedName) ?? [];
  const asSystemType = namespace === undefined ? upperFirst(name) : name;
  const namesPrimitive = namespace === undefined && /^(Boolean|String|Integer|Decimal|Date|DateTime|Time)$/.test(name);
  const asFhirType = namesPrimitive ? name.charAt(0).toLowerCase() + name.slice(1) : name;
  return (item) => {
    if (item instanceof InstanceNode) return namespace !== 'System' && item.type.isA(asFhirType);
    return namespace !== 'FHIR' && systemType(item) === asSystemType;
  };
}

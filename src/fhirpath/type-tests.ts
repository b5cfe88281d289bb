import { upperFirst } from '../fhir/element.js';
import { InstanceNode } from '../fhir/instance-node.js';
import { RELEASES } from '../fhir/release.js';
import { systemType, type PathItem } from './values.js';

const SYSTEM_PRIMITIVE = /^(Boolean|String|Integer|Decimal|Date|DateTime|Time)$/;

/**
 * The test behind `is`, `as` and `ofType`. Before R5, a FHIR primitive also answers to the name of FHIRPath's own type,
 * because those releases mix the two themselves (`answer is Boolean`).
 */
export function typeTest(qualifiedName: string): (item: PathItem) => boolean {
  const [, namespace, name = ''] = /^(?:(FHIR|System)\.)?(.*)$/s.exec(qualifiedName) ?? [];
  const asSystemType = namespace === undefined ? upperFirst(name) : name;
  const asPrimitive =
    namespace === undefined && SYSTEM_PRIMITIVE.test(name) && name.charAt(0).toLowerCase() + name.slice(1);
  return (item) => {
    if (!(item instanceof InstanceNode)) return namespace !== 'FHIR' && systemType(item) === asSystemType;
    const { type } = item;
    if (asPrimitive) return type.structure.fhirVersion !== RELEASES.R5.version && type.isA(asPrimitive);
    return namespace !== 'System' && type.isA(name);
  };
}

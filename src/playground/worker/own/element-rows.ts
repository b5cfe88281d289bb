import { withoutVersion } from '../../../fhir/canonical.js';
import { elementTree, type ElementTree } from '../../../fhir/element-tree.js';
import { choiceValue, fhirTypeOf } from '../../../fhir/element.js';
import { listed } from '../../../fhir/loose-json.js';
import type { ElementDefinitionType, StructureDefinition } from '../../../fhir/types.js';

/** One line of a profile's element table. */
export interface ElementRow {
  name: string;
  depth: number;
  cardinality: string;
  type: string;
  short?: string;
  mustSupport: boolean;
  binding?: string;
  /** The fixed value or the pattern, as JSON. */
  value?: { kind: 'fixed' | 'pattern'; json: string };
  /** The profile's differential says something of it. */
  isChanged: boolean;
  /** It is changed, required or must-support, or lies on the way to an element that is changed. */
  isKey: boolean;
}

export function elementRows({ snapshot, differential }: StructureDefinition): ElementRow[] {
  const changed = new Set(listed(differential?.element).map(({ id, path }) => id ?? path));
  const rowsOf = (tree: ElementTree, depth: number, isParentKey: boolean): ElementRow[] => {
    const { id, path, sliceName, min = 0, max = '*', type = [], short, mustSupport = false, binding } = tree.element;
    const isChanged = changed.has(id ?? path);
    const leadsToChange = [...changed].some((other) => other.startsWith(`${id}.`) || other.startsWith(`${id}:`));
    const isKey = depth === 0 || isChanged || leadsToChange || (isParentKey && (min > 0 || mustSupport));
    const [value] = (['fixed', 'pattern'] as const).flatMap((kind) => {
      const stated = choiceValue(tree.element, kind);
      return stated ? { kind, json: JSON.stringify(stated.value) } : [];
    });
    const row: ElementRow = {
      name: sliceName ? `${tree.name}:${sliceName}` : tree.name,
      depth,
      cardinality: depth === 0 ? '' : `${min}..${max}`,
      type: type.map(describeType).join(' | '),
      short,
      mustSupport,
      binding: binding?.valueSet && `${lastSegment(binding.valueSet)} (${binding.strength})`,
      value,
      isChanged,
      isKey,
    };
    return [row, ...[...tree.children, ...tree.slices].flatMap((below) => rowsOf(below, depth + 1, isKey))];
  };
  return snapshot?.element.length ? rowsOf(elementTree(snapshot.element), 0, true) : [];
}

function describeType(type: ElementDefinitionType): string {
  const named = [...(type.profile ?? []), ...(type.targetProfile ?? [])].map(lastSegment);
  return named.length > 0 ? `${fhirTypeOf(type)}(${named.join(' | ')})` : fhirTypeOf(type);
}

function lastSegment(canonical: string): string {
  return withoutVersion(canonical).replace(/.*\//, '');
}

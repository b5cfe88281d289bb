// Finds fixed values and patterns that no instance can meet, because of another rule that the profile has or inherits.
import { choiceValue, type ChoiceValue } from '../fhir/element.js';
import { objectsOf, textOf } from '../fhir/loose-json.js';
import { valueIncludes } from '../fhir/pattern.js';
import { isJsonObject, type JsonValue } from '../fhir/types.js';
import type { Terminology } from '../terminology/terminology.js';
import type { DifferentialPlace, Generation } from './generation.js';
import type { SnapshotNode } from './node.js';
import { agree, statedValue } from './stated-values.js';

/** A value that the differential states for an element with an inherited required binding. */
export interface BoundValue {
  place: DifferentialPlace;
  stated: ChoiceValue;
  valueSet: string;
}

/** Why the value cannot meet its binding (terminologies.html#required). Undefined if it can, or that is not known offline. */
export function bindingFault({ stated, valueSet }: BoundValue, terminology: Terminology): string | undefined {
  const codings = codingsIn(stated);
  if (codings.length === 0 || codings.some((coding) => terminology.contains(valueSet, coding).answer !== 'no')) {
    return undefined;
  }
  return `The code \`${codings[0]?.code}\` in \`${stated.key}\` is not in \`${valueSet}\`, which the base requires, so no value is valid.`;
}

/** The codings of which one must be in the value set. A pattern for a concept leaves room for others, so it has none. */
function codingsIn({ key, suffix, value }: ChoiceValue): { system?: string; code: string }[] {
  if (suffix === 'Code') return typeof value === 'string' ? [{ code: value }] : [];
  if (!isJsonObject(value)) return [];
  const holders = key === 'fixedCodeableConcept' ? objectsOf(value.coding) : [value];
  return holders.flatMap((holder) => {
    const [system, code] = [textOf(holder.system), textOf(holder.code)];
    return system !== undefined && code !== undefined ? [{ system, code }] : [];
  });
}

/**
 * Compares an element's fixed value or pattern with the values stated for the elements inside it. Every item must meet
 * those (ElementDefinition.pattern[x]), whichever profile of the chain states them.
 */
export function checkEnclosedValues(node: SnapshotNode, place: DifferentialPlace, generation: Generation): void {
  const outer = statedValue(node.element);
  if (!outer || node.element.max === '0') return;
  const [conflict] = conflictsBelow(node, outer.value, outer.key.startsWith('fixed'));
  if (!conflict) return;
  const reason = `Its \`${outer.key}\` has \`${JSON.stringify(conflict.value)}\` at \`${conflict.path}\`, but that element has \`${conflict.inner.key}\` \`${JSON.stringify(conflict.inner.value)}\`, so no value is valid.`;
  generation.tolerate(place, 'unsatisfiable', reason);
}

function* conflictsBelow(
  node: SnapshotNode,
  outer: JsonValue,
  isExact: boolean,
): Generator<{ path: string; value: JsonValue; inner: ChoiceValue }> {
  if (!isJsonObject(outer)) return;
  for (const child of node.children) {
    const found = child.name.endsWith('[x]') ? choiceValue(outer, child.name.slice(0, -3))?.value : outer[child.name];
    const inner = statedValue(child.element);
    for (const value of [found ?? []].flat()) {
      const isMet =
        !inner ||
        (agree(value, inner.value) &&
          (!isExact || valueIncludes(value, inner.value)) &&
          (!inner.key.startsWith('fixed') || valueIncludes(inner.value, value)));
      if (!isMet) yield { path: child.name, value, inner };
      for (const below of conflictsBelow(child, value, isExact))
        yield { ...below, path: `${child.name}.${below.path}` };
    }
  }
}

import { choiceValue } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../../../fhir/types.js';
import { FIXED_VALUE } from '../../../issues/rules/profiles.js';
import type { StatedRule } from '../../element-steps.js';
import { changeTo, removal } from '../../fixes.js';
import type { Fix } from '../../../issues/issue.js';
import type { Step } from '../../run.js';
import { plural, quote } from '../../../issues/wording.js';
import { valueIncludes } from '../../../fhir/pattern.js';

/** One difference. With `missingKey`, the node lacks that property; without `expected`, it should not be there. */
export interface Mismatch {
  node: InstanceNode;
  expected?: JsonValue;
  missingKey?: string;
}

/** One item of a fixed value or pattern. A primitive may have extensions beside its value, or in its place. */
interface StatedItem {
  value?: JsonValue;
  companion?: JsonObject;
}

const NONE: readonly Mismatch[] = [];

/** ElementDefinition.fixed[x] and ElementDefinition.pattern[x]. */
export function fixedValueStep({ element, source, owner }: StatedRule): Step | undefined {
  const fixed = choiceValue(element, 'fixed');
  const expected = (fixed ?? choiceValue(element, 'pattern'))?.value;
  if (expected === undefined) return undefined;
  const key = JSON.stringify(expected);
  // The quick test does not pair a primitive's value with its own extensions.
  const isPlainPattern = !fixed && !key.includes('"_');
  return (node, run) => {
    if (isPlainPattern && includesPattern(node, expected)) return;
    const all = mismatches(node, expected, fixed !== undefined);
    const [first] = all;
    if (!first) return;
    const subject = quote(node.property?.key ?? node.name);
    const more = all.length > 1 ? `, and it differs in ${plural(all.length - 1, 'more place')}` : '';
    const message =
      typeof expected !== 'object' && first.node === node
        ? `${subject} ${describeValue(node)}, but ${owner} requires ${quote(expected)}.`
        : `${subject} must ${fixed ? 'be exactly' : 'include'} ${quote(expected)}, as ${owner} says, but ${describeMismatch(first, node)}${more}.`;
    const at = stepTowards(node, first.node);
    const details = {
      source,
      key,
      pointer: first.node.pointer,
      because: first.node,
      fixes: [fixFor(node, expected, all)],
    };
    run.report(fixed ? FIXED_VALUE.fixed : FIXED_VALUE.pattern, at, message, { ...details, part: partOf(first) });
  };
}

/** Whether the node has all that a pattern or a fixed value states, without saying where it differs. */
export function includesPattern({ value }: InstanceNode, pattern: JsonValue): boolean {
  return isJsonObject(pattern) ? valueIncludes(value, pattern) : value === pattern;
}

/** A fixed value allows nothing more than it states. A pattern does, and each of its items must be met by some item. */
export function mismatches(node: InstanceNode, expected: JsonValue, isExact: boolean): readonly Mismatch[] {
  if (!isJsonObject(expected)) return inPrimitive(node, { value: expected }, isExact);
  return node.type.kind === 'primitive' ? [{ node, expected }] : inObject(node, expected, isExact);
}

function inPrimitive(node: InstanceNode, { value, companion }: StatedItem, isExact: boolean): readonly Mismatch[] {
  if (node.value !== value && (isExact || value !== undefined)) return [{ node, expected: value }];
  if (companion) return inObject(node, companion, isExact);
  const extension = isExact && node.companion ? node.child('extension') : undefined;
  return extension ? [{ node: extension }] : NONE;
}

function inObject(node: InstanceNode, expected: JsonObject, isExact: boolean): readonly Mismatch[] {
  const found: Mismatch[] = [];
  const keys = Object.keys(expected).map((key) => (key.startsWith('_') ? key.slice(1) : key));
  keys.forEach((key, at) => {
    if (key !== 'id' && keys.indexOf(key) === at) found.push(...inProperty(node, key, expected, isExact));
  });
  if (!isExact) return found;
  const extras = node.children.filter(({ name, property }) => name !== 'id' && !keys.includes(property?.key ?? name));
  return [...found, ...extras.map((extra) => ({ node: extra }))];
}

function inProperty(node: InstanceNode, key: string, expected: JsonObject, isExact: boolean): Mismatch[] {
  const items = node.children.filter(({ property }) => property?.key === key);
  const wanted = statedItems(expected, key);
  const found = wanted.flatMap((stated, index) => {
    const attempts = (isExact ? items.slice(index, index + 1) : items).map((item) =>
      isJsonObject(stated.value) ? mismatches(item, stated.value, isExact) : inPrimitive(item, stated, isExact),
    );
    if (attempts.length === 0) return { node, expected: expected[key] ?? expected[`_${key}`], missingKey: key };
    return attempts.reduce((best, attempt) => (attempt.length < best.length ? attempt : best));
  });
  const surplus = isExact ? items[wanted.length] : undefined;
  return surplus ? [...found, { node: surplus }] : found;
}

function statedItems(expected: JsonObject, key: string): StatedItem[] {
  const [values, companions] = [listOf(expected[key]), listOf(expected[`_${key}`])];
  return (values.length < companions.length ? companions : values).map((_, index) => {
    const companion = companions[index];
    return { value: values[index] ?? undefined, companion: isJsonObject(companion) ? companion : undefined };
  });
}

function listOf(value: JsonValue | undefined): readonly JsonValue[] {
  return Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];
}

/** A clause that names the place from `origin` down: "`coding[0].code` is `a`, not `b`". */
export function describeMismatch({ node, expected, missingKey }: Mismatch, origin: InstanceNode): string {
  const prefix = `${origin.path}.`;
  const place = node === origin ? '' : node.path.startsWith(prefix) ? node.path.slice(prefix.length) : node.path;
  if (missingKey) return `${quote(place ? `${place}.${missingKey}` : missingKey)} is missing`;
  const subject = place ? quote(place) : 'it';
  return expected === undefined
    ? `it also has ${subject}`
    : `${subject} ${describeValue(node)}, not ${quote(expected)}`;
}

function describeValue({ value }: InstanceNode): string {
  return value === undefined ? 'has no value' : `is ${quote(value)}`;
}

/** The child of `from` that holds `to`. An issue there is close to both the profile's element and the difference. */
function stepTowards(from: InstanceNode, to: InstanceNode): InstanceNode {
  let at = to;
  while (at !== from && at.parent && at.parent !== from) at = at.parent;
  return at;
}

function partOf({ node, expected, missingKey }: Mismatch): 'name' | 'value' {
  return expected !== undefined && !missingKey && node.type.kind === 'primitive' ? 'value' : 'name';
}

function fixFor(node: InstanceNode, whole: JsonValue, [first, ...others]: readonly Mismatch[]): Fix {
  if (first && others.length === 0 && !first.missingKey && first.node.value !== undefined) {
    if (first.expected === undefined) return removal(first.node.name);
    return changeTo(first.expected);
  }
  const title = `Set ${node.name} to the required value`;
  const pointer =
    node.value === undefined && node.property ? [...(node.parent?.jsonPointer ?? []), node.property.key] : node.pointer;
  const value =
    isJsonObject(whole) && others.every(isAddition) && first && isAddition(first) ? { ...node.json, ...whole } : whole;
  return { kind: 'set', title, value, pointer };
}

function isAddition({ expected }: Mismatch): boolean {
  return expected !== undefined;
}

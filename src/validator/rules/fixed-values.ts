import { choiceValue } from '../../fhir/element.js';
import type { InstanceNode } from '../../fhir/instance-node.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../../fhir/types.js';
import type { StatedRule } from '../element-steps.js';
import { changeTo, removal } from '../fixes.js';
import type { Fix } from '../issue.js';
import { ruleFamily } from '../rule-family.js';
import type { Step } from '../run.js';
import { plural, quote } from '../wording.js';

const rule = ruleFamily('value');

export const FIXED_VALUE = {
  fixed: rule('fixed', 'error', 'value', 'An element differs from the value that a profile fixes.'),
  pattern: rule('pattern', 'error', 'value', "An element lacks something that a profile's pattern states."),
};

/** One difference. With `missingKey`, the node lacks that property; without `expected`, it should not be there. */
export interface Mismatch {
  node: InstanceNode;
  expected?: JsonValue;
  missingKey?: string;
}

const NONE: readonly Mismatch[] = [];

export function fixedValueStep({ element, source, owner }: StatedRule): Step | undefined {
  const fixed = choiceValue(element, 'fixed');
  const expected = (fixed ?? choiceValue(element, 'pattern'))?.value;
  if (expected === undefined) return undefined;
  const key = JSON.stringify(expected);
  return (node, run) => {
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

/** A fixed value allows nothing more than it states. A pattern does, and each of its items must be met by some item. */
export function mismatches(node: InstanceNode, expected: JsonValue, isExact: boolean): readonly Mismatch[] {
  if (isJsonObject(expected))
    return node.type.kind === 'primitive' ? [{ node, expected }] : inObject(node, expected, isExact);
  if (node.value !== expected) return [{ node, expected }];
  const extension = isExact && node.companion ? node.child('extension') : undefined;
  return extension ? [{ node: extension }] : NONE;
}

function inObject(node: InstanceNode, expected: JsonObject, isExact: boolean): readonly Mismatch[] {
  const found: Mismatch[] = [];
  for (const key in expected) {
    if (key.startsWith('_') || key === 'id') continue;
    const items = node.children.filter(({ property }) => property?.key === key);
    const wanted = [expected[key] ?? []].flat().filter((value) => value !== null);
    const isCompanionStated = expected[`_${key}`] !== undefined;
    wanted.forEach((value, index) => {
      const candidates = isExact ? items.slice(index, index + 1) : items;
      const attempts = candidates.map((item) => mismatches(item, value, isExact && !isCompanionStated));
      const best = attempts.reduce((a, b) => (b.length < a.length ? b : a), attempts[0] ?? NONE);
      found.push(...(attempts.length > 0 ? best : [{ node, expected: expected[key], missingKey: key }]));
    });
    if (isExact && items[wanted.length]) found.push({ node: items[wanted.length] as InstanceNode });
  }
  if (!isExact) return found;
  const isStated = ({ property }: InstanceNode): boolean =>
    !property ||
    property.key === 'id' ||
    Object.hasOwn(expected, property.key) ||
    Object.hasOwn(expected, property.companionKey);
  return [...found, ...node.children.filter((child) => !isStated(child)).map((extra) => ({ node: extra }))];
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

/** The child of `from` that holds `to`: near enough to both the profile's element and the difference. */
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

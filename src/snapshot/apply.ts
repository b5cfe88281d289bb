// Applies a differential's tree of changes to the base's tree of elements (profiling.html#snapshot).
import { typeUrl } from '../fhir/canonical.js';
import { closest } from '../fhir/suggest.js';
import type { ElementDefinition } from '../fhir/types.js';
import { combineChanges, type Change } from './change.js';
import { typeNamedBy } from './choice-names.js';
import { constrainChoice } from './choice.js';
import { constrainElement } from './constrain-element.js';
import { checkEnclosedValues } from './contradictions.js';
import { contentOf } from './expand.js';
import { quoted, type Generation } from './generation.js';
import { addConstraints } from './merge-element.js';
import type { Role } from './narrowing.js';
import { isChoice, typeCodes, type SnapshotNode } from './node.js';
import { constrainSliced } from './slices.js';
import { typeNotAllowed } from './type-rules.js';

export interface ChangeContext {
  generation: Generation;
  /** True inside a slice whose children the base lists. There, `valueQuantity` narrows a choice without slicing it. */
  withinSlice: boolean;
}

/** Applies a change to an element and its children. Its slices are left as they are. */
export function constrain(
  base: SnapshotNode,
  change: Change,
  context: ChangeContext,
  role: Role = 'element',
): SnapshotNode {
  const node = { ...base, element: constrainElement(base, change, role, context.generation), stated: change.stated };
  const opened = role === 'root' || change.children.length === 0 ? node : withContent(node, change, context.generation);
  if (!opened) return node;
  const withinSlice = context.withinSlice && base.children.length > 0 && change.element !== undefined;
  const result = { ...opened, children: constrainChildren(opened, change, { ...context, withinSlice }) };
  checkEnclosedValues(result, change, context.generation);
  return result;
}

/**
 * The node with its children listed, or undefined if they are not known. Those that the base lists are kept, though
 * a narrower type may add to them.
 */
function withContent(node: SnapshotNode, change: Change, generation: Generation): SnapshotNode | undefined {
  const listed = node.children;
  if (listed.length > 0 && change.children.every(({ name }) => childFor(listed, name))) {
    return node.element.contentReference === undefined
      ? node
      : withoutContentReference(node, contentOf(node.element, change, generation));
  }
  const content = contentOf(node.element, change, generation);
  if (!content && listed.length === 0) return undefined;
  const added = content?.children.filter(({ name }) => !listed.some((child) => child.name === name)) ?? [];
  return withoutContentReference({ ...node, children: [...listed, ...added] }, content);
}

/** Replaces a content reference with its target's type, because constraining its children makes the two differ. */
function withoutContentReference(node: SnapshotNode, content: SnapshotNode | undefined): SnapshotNode {
  const { contentReference, ...element } = node.element;
  if (contentReference === undefined || !content) return node;
  return { ...node, element: { ...element, type: content.element.type } };
}

function constrainChildren(parent: SnapshotNode, change: Change, context: ChangeContext): SnapshotNode[] {
  const { generation } = context;
  const changes = new Map<SnapshotNode, Change[]>();
  const added: SnapshotNode[] = [];
  for (const childChange of change.children) {
    const child = childFor(parent.children, childChange.name);
    if (child) changes.set(child, [...(changes.get(child) ?? []), resolveIdOnlySlices(childChange, child)]);
    else if (generation.specialises && childChange.element) added.push(define(childChange, context));
    else skipUnknownChild(parent, childChange, generation);
  }
  const constrained = parent.children.map((child) => {
    const [first, ...others] = changes.get(child) ?? [];
    if (!first) return child;
    return isChoice(child)
      ? constrainChoice(child, [first, ...others], context)
      : constrainSliced(child, first, context);
  });
  return [...constrained, ...added];
}

function childFor(children: readonly SnapshotNode[], name: string): SnapshotNode | undefined {
  const picks = (child: SnapshotNode): boolean => child.name === `${name}[x]` || typeNamedBy(child, name) !== undefined;
  return children.find((child) => child.name === name) ?? children.find(picks);
}

/**
 * Decides about slices that are named only in ids, never by `sliceName`. One is real if the base has it, or if the
 * differential also states the sliced element. The rules of any other go to the enclosing slice or element.
 */
function resolveIdOnlySlices(change: Change, base: SnapshotNode): Change {
  const known = new Set([base, ...base.slices].map(({ element }) => element.sliceName));
  const isSliced = (change.element?.slicing ?? base.element.slicing) !== undefined;
  const mistaken = change.slices.filter(
    ({ idOnly, sliceName, element }) => idOnly && !known.has(sliceName) && !(element && change.element && isSliced),
  );
  let settled = { ...change, slices: change.slices.filter((slice) => !mistaken.includes(slice)) };
  for (const guess of mistaken) {
    const home = settled.slices.find(({ sliceName }) => sliceName === guess.idOnly?.slice);
    if (!home) settled = combineChanges(settled, guess);
    else settled.slices = settled.slices.map((slice) => (slice === home ? combineChanges(slice, guess) : slice));
  }
  return settled;
}

/** Makes an element that a specialization introduces. Its `base` is its own path and cardinality (sdf-8b). */
function define(change: Change, context: ChangeContext): SnapshotNode {
  const { slicing, ...stated } = change.element as ElementDefinition;
  const { path, min = 0, max = '*' } = stated;
  const element: ElementDefinition = { ...stated, min, max, base: stated.base ?? { path, min, max } };
  const typeRoot = change.children.length > 0 ? contentOf(element, change, context.generation)?.element : undefined;
  if (typeRoot?.constraint) element.constraint = addConstraints(typeRoot, element);
  const node = { name: change.name, element, children: [], slices: [] };
  const rest = { ...change, element: { path, ...(slicing && { slicing }) } };
  return isChoice(node) ? constrainChoice(node, [rest], context) : constrainSliced(node, rest, context);
}

function skipUnknownChild(parent: SnapshotNode, change: Change, generation: Generation): void {
  const { name } = change;
  const refuse = (reason: string): void => generation.skip(change, 'unknown-path', reason);
  for (const choice of parent.children.filter(isChoice)) {
    const stem = choice.name.slice(0, -3);
    const suffix = name.startsWith(stem) ? name.slice(stem.length) : '';
    const codes = /^[A-Z]\w+$/.test(suffix) ? [suffix, suffix.charAt(0).toLowerCase() + suffix.slice(1)] : [];
    const code = codes.find((candidate) => generation.find(typeUrl(candidate)));
    if (code) return generation.skip(change, 'type', typeNotAllowed(code, choice.element));
  }
  if (typeCodes(parent.element).length > 1) {
    return refuse(
      `\`${parent.name}\` has several types, so it has no \`${name}\`. Narrow it to one, or use a type slice.`,
    );
  }
  if (generation.specialises) return refuse(`\`${name}\` is not defined. Add an element for it before its children.`);
  const names = parent.children.map((child) => child.name);
  const meant = closest(name, names);
  const hint = meant ? `Did you mean \`${meant}\`?` : names.length > 0 ? `It has ${quoted(names)}.` : '';
  return refuse(`\`${parent.name}\` has no element \`${name}\`. ${hint}`.trim());
}

import { lastStep } from './element.js';
import type { ElementDefinition } from './types.js';

/** A snapshot's element with its children and slices, which the flat list only implies. */
export interface ElementTree {
  element: ElementDefinition;
  /** The last step of the path: `name`, `value[x]`. */
  name: string;
  /** The element that holds this one. A slice has the same parent as the element it slices. */
  parent?: ElementTree;
  children: ElementTree[];
  /** Direct slices only: `a/b` is among the slices of `a`. */
  slices: ElementTree[];
  /** For a slice, the element (or the slice) that it slices. */
  sliced?: ElementTree;
}

const trees = new WeakMap<readonly ElementDefinition[], ElementTree>();

/** Builds the tree from the elements' order, paths and slice names, because older snapshots have no reliable ids. */
export function elementTree(elements: readonly ElementDefinition[]): ElementTree {
  const known = trees.get(elements);
  if (known) return known;
  const open: ElementTree[] = [];
  for (const element of elements) {
    const node: ElementTree = { element, name: lastStep(element.path), children: [], slices: [] };
    while (open.length > 1 && !isBelow(element.path, (open[open.length - 1] as ElementTree).element.path)) open.pop();
    const parent = open[open.length - 1];
    if (parent) attach(node, parent);
    open.push(node);
  }
  const [root] = open;
  if (!root) throw new Error('A snapshot has at least its root element.');
  trees.set(elements, root);
  return root;
}

function isBelow(path: string, outer: string): boolean {
  return path[outer.length] === '.' && path.startsWith(outer);
}

function attach(node: ElementTree, parent: ElementTree): void {
  node.parent = parent;
  const { sliceName } = node.element;
  const unsliced = sliceName === undefined ? undefined : parent.children.findLast(({ name }) => name === node.name);
  if (sliceName === undefined || !unsliced) {
    parent.children.push(node);
    return;
  }
  node.sliced = innermostSlice(unsliced, sliceName);
  node.sliced.slices.push(node);
}

function innermostSlice(within: ElementTree, sliceName: string): ElementTree {
  if (!sliceName.includes('/')) return within;
  const outer = within.slices.find(({ element }) => sliceName.startsWith(`${element.sliceName}/`));
  return outer ? innermostSlice(outer, sliceName) : within;
}

/** The node and all below it, in snapshot order. */
export function* walkTree(node: ElementTree): Generator<ElementTree> {
  yield node;
  for (const below of [...node.children, ...node.slices]) yield* walkTree(below);
}

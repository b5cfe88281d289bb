import { choiceValue, findExtension } from '../../../fhir/element.js';
import { walkTree, type ElementTree } from '../../../fhir/element-tree.js';
import type { ElementDefinition } from '../../../fhir/types.js';
import type { ProfileView } from '../../../guide/addresses/section-ids.js';

/** Key Elements, Differential and Snapshot, by the names that they have in anchors. */
export const VIEWS = ['key', 'diff', 'snap'] as const;

export type View = ProfileView;

export interface ViewSource {
  tree: ElementTree;
  isStated: (node: ElementTree) => boolean;
  /** Finds the element that this one constrains in the base FHIR type. */
  coreOf: (element: ElementDefinition) => ElementDefinition | undefined;
  /** False for a logical model or a new type. Its Key Elements view shows every element. */
  isConstraint: boolean;
}

export interface TreeRow {
  node: ElementTree;
  depth: number;
  hasChildren: boolean;
}

const LIMITS = ['minValue', 'maxValue'];
const KEY_EXTENSIONS = ['elementdefinition-allowedUnits', 'elementdefinition-graphConstraint', 'obligation'];

export function rowsOf(view: View, source: ViewSource): TreeRow[] {
  const all = [...walkTree(source.tree)];
  if (view === 'diff') return indented(all, withAncestors(all.filter(source.isStated), source.tree));
  return indented(all, view === 'snap' || !source.isConstraint ? new Set(all) : keyElements(all, source));
}

/** The elements that the IG Publisher counts as key, and every element in the differential with its ancestors. */
function keyElements(all: ElementTree[], source: ViewSource): Set<ElementTree> {
  const kept = withAncestors(
    all.filter((node) => node.element.mustSupport || source.isStated(node)),
    source.tree,
  );
  for (const node of all) if (node.parent && kept.has(node.parent) && isKey(node, source)) kept.add(node);
  return kept;
}

function isKey({ element, name }: ElementTree, { coreOf }: ViewSource): boolean {
  const { min = 0, max, base } = element;
  return (
    min > 0 ||
    (base !== undefined && (min !== base.min || max !== base.max)) ||
    element.isModifier === true ||
    (element.condition?.length ?? 0) > 1 ||
    element.sliceName !== undefined ||
    (element.slicing !== undefined && name !== 'extension' && name !== 'modifierExtension') ||
    (choiceValue(element, 'fixed') ?? choiceValue(element, 'pattern') ?? element.valueAlternatives) !== undefined ||
    element.mustHaveValue === true ||
    (limitsOf(element) !== limitsOf(undefined) && limitsOf(element) !== limitsOf(coreOf(element))) ||
    KEY_EXTENSIONS.some((url) => findExtension(element, url))
  );
}

function limitsOf(element: ElementDefinition | undefined): string {
  return JSON.stringify([element?.maxLength, ...LIMITS.map((limit) => element && choiceValue(element, limit)?.value)]);
}

function withAncestors(nodes: ElementTree[], root: ElementTree): Set<ElementTree> {
  const found = new Set([root]);
  for (const node of nodes) {
    for (let above: ElementTree | undefined = node; above && !found.has(above); above = above.parent) found.add(above);
  }
  return found;
}

/** Gives each shown element its depth. A slice is indented under the sliced element, if that is shown. */
function indented(all: ElementTree[], shown: Set<ElementTree>): TreeRow[] {
  const rows = new Map<ElementTree, TreeRow>();
  const holderOf = ({ sliced, parent }: ElementTree): TreeRow | undefined =>
    sliced ? (rows.get(sliced) ?? holderOf(sliced)) : parent && rows.get(parent);
  for (const node of all.filter((each) => shown.has(each))) {
    const holder = holderOf(node);
    if (holder) holder.hasChildren = true;
    rows.set(node, { node, depth: holder ? holder.depth + 1 : 0, hasChildren: false });
  }
  return [...rows.values()];
}

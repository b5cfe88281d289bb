import type { Definitions } from '../fhir/definitions.js';
import { elementTree, type ElementTree } from '../fhir/element-tree.js';
import { lastStep, maxOf } from '../fhir/element.js';
import { RELEASES } from '../fhir/release.js';
import type { ElementDefinition, Extension, StructureDefinition } from '../fhir/types.js';
import { correctedBinding } from './errata.js';
import { lineage } from './lineage.js';
import { withElement, type SnapshotNode } from './node.js';

/** These describe the definition that carries them, not what derives from it. */
const NOT_INHERITED =
  /^http:\/\/hl7\.org\/fhir\/(tools\/)?StructureDefinition\/(structuredefinition-(standards-status(-reason)?|normative-version|fmm(-support)?|wg|explicit-type-name|category|security-category|summary|interface|implements)|elementdefinition-isCommonBinding|binding-definition|no-binding|obligation-profile)$/;
const RELATIVE_LINK = /\]\((?![a-zA-Z][\w+.-]*:|[#/)])([A-Z][a-zA-Z]+-)?/g;
const MARKDOWN_FIELDS = ['definition', 'comment', 'requirements', 'meaningWhenMissing'] as const;

interface Origin {
  url: string;
  /** The definition in which local content references are resolved: the type, not the profile. */
  typeUrl: string;
  /** Where its package's artifacts are published, and where the other pages that it links to are. */
  webUrl?: string;
  pagesUrl?: string;
}

const trees = new WeakMap<StructureDefinition, SnapshotNode>();

/** A snapshot as a tree for another profile to build on, with its relative links and content references made absolute. */
export function inheritedTree(structure: StructureDefinition, definitions: Definitions): SnapshotNode {
  let tree = trees.get(structure);
  if (!tree) {
    tree = toNode(elementTree(structure.snapshot?.element ?? []), originOf(structure, definitions));
    trees.set(structure, tree);
  }
  return tree;
}

export function originOf(structure: StructureDefinition, definitions: Definitions): Origin {
  const { url } = structure;
  const ancestors = lineage(structure, (canonical) => definitions.structure(canonical));
  const type = ancestors.find(({ derivation }) => derivation !== 'constraint');
  const source = url === undefined ? undefined : definitions.find(url, 'StructureDefinition')?.source;
  const webUrl = source?.origin === 'local' ? undefined : source?.webUrl;
  // HL7's extensions were once part of the specification, and still link to its pages as their own.
  const pagesUrl = source?.origin === 'bundled' ? RELEASES[definitions.release].specification : webUrl;
  return { url, typeUrl: type?.url ?? url, webUrl, pagesUrl };
}

export function inheritedElement(own: ElementDefinition, origin: Origin): ElementDefinition {
  const element = withInheritedExtensions(own);
  const rebase = (text: string): string =>
    text.replace(RELATIVE_LINK, (link, artifact?: string) => {
      const site = artifact ? origin.webUrl : origin.pagesUrl;
      return site ? `](${site}${artifact ?? ''}` : link;
    });
  element.base ??= { path: own.path, min: own.min ?? 0, max: own.max ?? '*' };
  for (const field of MARKDOWN_FIELDS) {
    const text = own[field];
    if (typeof text === 'string') element[field] = rebase(text);
  }
  if (own.contentReference?.startsWith('#')) element.contentReference = origin.typeUrl + own.contentReference;
  if (own.constraint?.some(({ source }) => source === undefined)) {
    element.constraint = own.constraint.map((rule) => (rule.source ? rule : { ...rule, source: origin.url }));
  }
  const binding = correctedBinding(own);
  if (binding) {
    element.binding = withInheritedExtensions(binding);
    if (binding.description) element.binding.description = rebase(binding.description);
  }
  return element;
}

function withInheritedExtensions<T extends { extension?: Extension[] }>(holder: T): T {
  const copy = { ...holder };
  if (!holder.extension) return copy;
  copy.extension = holder.extension.filter(({ url }) => !NOT_INHERITED.test(url));
  if (copy.extension.length === 0) delete copy.extension;
  return copy;
}

function toNode(tree: ElementTree, origin: Origin): SnapshotNode {
  const slices = tree.slices.map((slice) => toNode(slice, origin));
  return {
    name: tree.name,
    element: inheritedElement(tree.element, origin),
    children: restoreChoices(tree.children.map((child) => toNode(child, origin))),
    slices: slices.flatMap((slice) => [{ ...slice, slices: [] }, ...slice.slices]),
  };
}

/** Older snapshots rename `value[x]` to `valueQuantity`, in its place or beside it as a slice. */
function restoreChoices(children: SnapshotNode[]): SnapshotNode[] {
  const restored: SnapshotNode[] = [];
  for (const child of children) {
    const name = lastStep(child.element.base?.path ?? '');
    const previous = restored.at(-1);
    if (name === child.name || !name.endsWith('[x]') || maxOf(child.element.base?.max) > 1) restored.push(child);
    else if (previous?.name === name) {
      const slice = withElement({ ...child, name }, { sliceName: child.name });
      restored[restored.length - 1] = { ...previous, slices: [...previous.slices, slice] };
    } else restored.push({ ...child, name });
  }
  return restored;
}

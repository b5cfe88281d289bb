import { typeUrl } from '../fhir/canonical.js';
import { referencedPath } from '../fhir/element.js';
import type { ElementDefinition, StructureDefinition } from '../fhir/types.js';
import type { Generation, DifferentialPlace } from './generation.js';
import { inheritedTree } from './inherited.js';
import { lineage } from './lineage.js';
import { typeCodes, type SnapshotNode } from './node.js';
import { profiledElementId, soleProfile } from './type-profile.js';

/** The definition of what is inside an element whose children a snapshot does not list. Reports it if there is none. */
export function contentOf(
  element: ElementDefinition,
  place: DifferentialPlace,
  generation: Generation,
): SnapshotNode | undefined {
  if (element.contentReference !== undefined) return referencedContent(element, place, generation);
  const profiled = profileContent(element, generation);
  if (profiled) return profiled;
  const codes = typeCodes(element);
  const [code = 'Element'] = codes.length > 1 ? [commonType(codes, generation)] : codes;
  const tree = treeOf(generation.find(typeUrl(code)), generation);
  if (tree) return tree;
  // Releases before R5 have no definition of `Base`, which has no elements.
  if (code === 'Base') return { name: code, element: { path: code }, children: [], slices: [] };
  const reason = `Its children are constrained, but its type \`${code}\` is not known. Check the code, or add the package that defines it.`;
  generation.skip(place, 'type', reason);
  return undefined;
}

function commonType(codes: string[], generation: Generation): string {
  return codes.every((code) => generation.find(typeUrl(code))?.kind === 'resource') ? 'Resource' : 'Element';
}

function profileContent(element: ElementDefinition, generation: Generation): SnapshotNode | undefined {
  const [type] = element.type ?? [];
  const tree = treeOf(soleProfile(element, generation), generation);
  const elementId = type && profiledElementId(type, 0);
  if (!tree || elementId === undefined) return tree;
  const part = nodeAt(tree, elementId);
  return part?.children.length ? part : undefined;
}

function referencedContent(
  element: ElementDefinition,
  place: DifferentialPlace,
  generation: Generation,
): SnapshotNode | undefined {
  const [url] = element.contentReference?.split('#') ?? [];
  const tree = treeOf(url ? generation.find(url) : generation.structure, generation);
  const target = tree && nodeAt(tree, referencedPath(element) ?? '');
  if (target) return target;
  const reason = `Its children are constrained, but its content reference \`${element.contentReference}\` leads nowhere.`;
  generation.skip(place, 'unknown-path', reason);
  return undefined;
}

/**
 * The elements of a type or profile. For a profile that is still being generated, those of its nearest ancestor are
 * used; for one whose base is missing, none. The validator still applies the profile, because the element's type names it.
 */
function treeOf(structure: StructureDefinition | undefined, generation: Generation): SnapshotNode | undefined {
  const ancestors = lineage(structure, generation.find);
  if (ancestors.at(-1)?.derivation === 'constraint' && !ancestors.some(({ snapshot }) => snapshot)) return undefined;
  for (const candidate of ancestors.slice(ancestors.indexOf(generation.structure) + 1)) {
    const complete = generation.snapshotOf(candidate);
    if (complete) return inheritedTree(complete, generation.definitions);
  }
  return undefined;
}

function nodeAt(root: SnapshotNode, elementId: string): SnapshotNode | undefined {
  const [, ...steps] = elementId.split('.');
  return steps.reduce<SnapshotNode | undefined>((at, step) => {
    const [name, sliceName] = step.split(':');
    const child = at?.children.find((node) => node.name === name);
    if (sliceName === undefined || child?.element.sliceName === sliceName) return child;
    return child?.slices.find(({ element }) => element.sliceName === sliceName);
  }, root);
}

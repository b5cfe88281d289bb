import { elementTree, walkTree, type ElementTree } from '../../../fhir/element-tree.js';
import type { ElementDefinition, StructureDefinition } from '../../../fhir/types.js';
import type { Artifact, Guide } from '../../../guide/model.js';
import type { Scope } from '../../../guide/addresses/site-map.js';
import { viewName } from '../../../guide/addresses/site-pages.js';
import { differentialIds } from '../../../snapshot/differential-ids.js';
import { pageHref } from '../../layout/navigation.js';
import { guidePrefix, type PageContext } from '../page.js';
import { elementModel, type ElementModel } from './element.js';
import { fragment, linker, type Linker } from './links.js';
import { rowsOf, VIEWS, type View, type ViewSource } from './views.js';

/** What the components of a StructureDefinition's pages are given. */
export interface ProfileSource {
  guide: Guide;
  artifact: Artifact;
  structure: StructureDefinition;
}

export interface Row {
  element: ElementModel;
  depth: number;
  hasChildren: boolean;
}

export interface ProfileModel extends ProfileSource {
  scope: Scope;
  language: string;
  link: Linker;
  /** The link to an element's detailed description. */
  descriptionHref: (id: string) => string;
  /** Only the differential, when no snapshot could be made. */
  views: readonly View[];
  elements: ElementModel[];
  rows(view: View): Row[];
}

// A cache for `statedElements`, which three pages and the search index call for each profile.
const statedIn = new WeakMap<StructureDefinition, Map<string, ElementDefinition>>();

export function profileModel({ guide, artifact, structure }: ProfileSource, context: PageContext): ProfileModel {
  const { definitions } = guide;
  const prefix = guidePrefix(context, guide);
  const scope = { guide, project: context.project };
  const link = linker(scope, prefix);
  const descriptions = prefix + pageHref({ slug: viewName(artifact, 'definitions') });
  const tree = elementTree(structure.snapshot?.element ?? rootedDifferential(structure));
  const stated = statedElements(structure, guide);
  const models = new Map<ElementTree, ElementModel>();
  for (const node of walkTree(tree)) {
    models.set(
      node,
      elementModel(node, structure.snapshot ? stated.get(idOf(node.element)) : node.element, { definitions, link }),
    );
  }
  const source: ViewSource = {
    tree,
    isStated: (node) => models.get(node)?.stated !== undefined,
    coreOf: ({ base }) =>
      definitions.type(base?.path.split('.')[0] ?? '')?.snapshot?.element.find(({ path }) => path === base?.path),
    isConstraint: structure.kind !== 'logical' && structure.derivation !== 'specialization',
  };
  return {
    guide,
    artifact,
    structure,
    link,
    scope,
    language: context.language,
    descriptionHref: (id) => descriptions + fragment(structure.snapshot ? id : `diff_${id}`),
    views: structure.snapshot ? VIEWS : ['diff'],
    elements: [...models.values()],
    rows: (view) =>
      rowsOf(view, source).map(({ node, ...place }) => ({ element: models.get(node) as ElementModel, ...place })),
  };
}

function idOf({ id, path }: ElementDefinition): string {
  return id ?? path;
}

/** The differential's elements, by the id of the snapshot element that each became. */
export function statedElements(structure: StructureDefinition, { definitions }: Guide): Map<string, ElementDefinition> {
  const known = statedIn.get(structure);
  if (known) return known;
  const stated = new Map<string, ElementDefinition>();
  if (!structure.snapshot) return stated;
  const ids = differentialIds(structure, definitions);
  structure.differential?.element.forEach((element, index) => {
    const id = ids[index] ?? idOf(element);
    stated.set(id, { ...stated.get(id), ...element });
  });
  statedIn.set(structure, stated);
  return stated;
}

function rootedDifferential({ differential, type }: StructureDefinition): ElementDefinition[] {
  const elements = (differential?.element ?? []).filter(({ path }) => typeof path === 'string');
  const root = elements[0]?.path.split('.')[0] ?? String(type);
  return elements[0]?.path === root ? elements : [{ id: root, path: root }, ...elements];
}

// The anchors of the site's pages that an author's link may count on.
import { fhirTypeOf, upperFirst } from '../../fhir/element.js';
import type { CodeSystem, Resource, StructureDefinition } from '../../fhir/types.js';
import type { Artifact, ArtifactGroup, Page } from '../model.js';
import { headingIds } from '../pages/headings.js';

const PROFILE_ANCHORS = ['root', 'profile', 'tabs-diff', 'tabs-summ', 'summary', 'tx', 'inv-diff'];
const SNAPSHOT_ANCHORS = ['tabs-key', 'tabs-snap', 'inv-key', 'inv-snap'];

/** The ids that the site's layout has on every page. */
export const LAYOUT_IDS = ['main', 'sidebar'];

/** How the IG Publisher's headings name the groups of the artifact index. */
const GROUP_HEADINGS = {
  actors: 'requirements-actor-definitions',
  requirements: 'requirements-formal-requirements',
  capabilities: 'behavior-capability-statements',
  operations: 'behavior-operation-definitions',
  searchParameters: 'behavior-search-parameters',
  logicalModels: 'structures-logical-models',
  questionnaires: 'structures-questionnaires',
  resourceProfiles: 'structures-resource-profiles',
  datatypeProfiles: 'structures-data-type-profiles',
  extensions: 'structures-extension-definitions',
  valueSets: 'terminology-value-sets',
  codeSystems: 'terminology-code-systems',
  namingSystems: 'terminology-naming-systems',
  conceptMaps: 'terminology-concept-maps',
  examples: 'example-example-instances',
  other: 'other',
};

/** The IG Publisher's headings on an artifact's page, and the anchors of the same sections here. */
const ARTIFACT_HEADINGS = new Map([
  ['logical-definition-cld', 'definition'],
  ['constraints', 'inv-snap'],
  ['terminology-bindings', 'tx'],
  ['formal-views-of-profile-content', 'profile'],
  ['formal-views-of-extension-content', 'profile'],
]);

/** What a generated page calls the place that has this anchor in the IG Publisher's; `groups` if it is an artifact index. */
export function sameAnchor(anchor: string, groups: readonly ArtifactGroup[] | undefined): string {
  // An element has an anchor in every view of its profile, of which the snapshot's is sure to be there.
  if (!groups) return ARTIFACT_HEADINGS.get(anchor) ?? anchor.replace(/^(key|diff)_/, '');
  const ids = groups.map(({ heading }) =>
    'kind' in heading ? GROUP_HEADINGS[heading.kind] : headingIds()(heading.name),
  );
  const isAmongOthers = !ids.includes(anchor) && /^(knowledge-artifacts|requirements)-|-structure-maps$/.test(anchor);
  return String(ids.indexOf(isAmongOthers ? GROUP_HEADINGS.other : anchor) + 1);
}

/** The anchor of a code in its code system's page, escaped as the IG Publisher does it. */
export function codeAnchor({ id }: Resource, code: string): string {
  return `${id}-${code.replaceAll(' ', '').replace(/[^\w-]/g, (character) => `.${character.charCodeAt(0)}`)}`;
}

/** The ids that an artifact's page has besides those of its intro and notes. */
export function artifactIds(artifact: Artifact): string[] {
  return [...LAYOUT_IDS, ...generatedAnchors(artifact), 'notes', 'context', 'elements', 'used-by', 'try-it', 'verdict'];
}

export function artifactAnchors(artifact: Artifact): string[] {
  return [...generatedAnchors(artifact), ...idsIn(`${artifact.intro}${artifact.notes}`)];
}

function generatedAnchors({ resource, example }: Artifact): string[] {
  if (resource.resourceType === 'ValueSet') return ['definition', 'expansion'];
  if (resource.resourceType === 'StructureDefinition' && !example) {
    return [...PROFILE_ANCHORS, ...((resource as StructureDefinition).snapshot ? SNAPSHOT_ANCHORS : [])];
  }
  const codes = (concepts: CodeSystem['concept']): string[] =>
    Array.isArray(concepts)
      ? concepts.flatMap((item) => [codeAnchor(resource, String(item?.code)), ...codes(item?.concept)])
      : [];
  return resource.resourceType === 'CodeSystem' ? codes((resource as CodeSystem).concept) : [];
}

/** Of the Detailed Descriptions, where a choice also answers to the names of its types. */
export function elementAnchors({ resource }: Artifact): string[] {
  return ((resource as StructureDefinition).snapshot?.element ?? []).flatMap(({ id = '', type = [] }) => {
    const [, holder, stem] = /^(.*\.)([^.]+)\[x\](:[^.]+)?$/.exec(id) ?? [];
    const names = stem === undefined ? [] : type.map((each) => stem + upperFirst(fhirTypeOf(each)));
    return [
      id,
      ...names.flatMap((name) => [name, `${stem}[x]:${name}`, `${name}:${name}`].map((alias) => holder + alias)),
    ];
  });
}

export function pageAnchors({ body }: Page): string[] {
  return body.kind === 'html' ? idsIn(body.html) : (body.anchors ?? []);
}

/** In sanitised HTML, a quotation mark inside a tag can only belong to an attribute. */
function idsIn(html: string): string[] {
  return [...html.matchAll(/<\w[^<>]*>/g)].flatMap(([tag]) =>
    [...tag.matchAll(/ (?:id|name)="([^"]*)"/g)].map(([, id = '']) => id.replaceAll('&amp;', '&')),
  );
}

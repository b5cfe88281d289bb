// The anchors of the site's pages that an author's link may count on.
import { fhirTypeOf, upperFirst } from '../../fhir/element.js';
import { objectsOf, textOf } from '../../fhir/loose-json.js';
import { asJson, type CodeSystem, type Resource, type StructureDefinition } from '../../fhir/types.js';
import type { Artifact, ArtifactGroup, Guide, Page } from '../model.js';
import { headingIds } from '../pages/headings.js';
import {
  constraintsId,
  CONTENTS_ID,
  groupId,
  mappingId,
  QA_ID,
  restId,
  restResourceId,
  SECTION_ID,
  sectionsOf,
  viewId,
  type ProfileView,
} from './section-ids.js';
import { showsStructure, type GuidePage } from './site-pages.js';

/** The ids that the site's layout may put on any page. */
export const LAYOUT = { main: 'main', sidebar: 'sidebar', outline: 'igloo-outline', overview: 'guide-overview' };

export const LAYOUT_IDS = Object.values(LAYOUT);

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
  if (!groups)
    return (
      ARTIFACT_HEADINGS.get(anchor) ??
      anchor.replace(/^(key|diff)_/, '').replace(/^resources(Summary|Details)(?=\d+$)/, 'rest')
    );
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

/** The anchors that a link to a page of a guide may name. */
export function guidePageAnchors(page: GuidePage, guide: Guide): string[] {
  const positions = guide.groups.map((_, index) => index + 1);
  if (page.kind === 'authored') return pageAnchors(page.page);
  if (page.kind === 'artifacts') return [...positions.map(String), ...idsIn(guide.artifactsIntro ?? '')];
  if (page.kind === 'toc') return [...Object.values(CONTENTS_ID), ...positions.map(groupId)];
  if (page.kind === 'qa') return Object.values(QA_ID);
  if (page.kind !== 'artifact') return [];
  const { artifact, view } = page;
  if (view === 'content') return [...generatedAnchors(artifact), ...idsIn(`${artifact.intro}${artifact.notes}`)];
  if (view === 'definitions') return [SECTION_ID.title, ...viewsOf(artifact).map(viewId), ...elementAnchors(artifact)];
  return [SECTION_ID.title, ...(view === 'mappings' ? mappingAnchors(artifact) : [])];
}

/** The ids that headings in an artifact's intro and notes must leave to its page. */
export function artifactIds(artifact: Artifact): string[] {
  return [...LAYOUT_IDS, ...generatedAnchors(artifact), 'notes', ...Object.values(SECTION_ID)];
}

function generatedAnchors(artifact: Artifact): string[] {
  const { resource, example, notes, url } = artifact;
  const { title, usedBy, downloads } = SECTION_ID;
  return [
    ...[title, usedBy, downloads],
    ...(notes ? [SECTION_ID.notes] : []),
    ...(example ? [SECTION_ID.verdict] : []),
    ...(!example && url !== undefined && textOf(asJson(resource).purpose) ? [SECTION_ID.purpose] : []),
    ...(showsStructure(artifact) ? structureAnchors(artifact) : resourceAnchors(resource)),
  ];
}

function viewsOf({ resource }: Artifact): ProfileView[] {
  return asJson(resource).snapshot ? ['key', 'diff', 'snap'] : ['diff'];
}

function structureAnchors(artifact: Artifact): string[] {
  const { formalViews, allViews, summaryTab, summary, bindings, context } = SECTION_ID;
  const views = viewsOf(artifact).flatMap((view) => [viewId(view), constraintsId(view)]);
  return [
    formalViews,
    allViews,
    summaryTab,
    summary,
    bindings,
    ...views,
    ...(asJson(artifact.resource).context ? [context] : []),
  ];
}

function resourceAnchors(resource: Resource): string[] {
  const codes = (concepts: CodeSystem['concept']): string[] =>
    Array.isArray(concepts)
      ? concepts.flatMap((item) => [codeAnchor(resource, String(item?.code)), ...codes(item?.concept)])
      : [];
  return [
    ...sectionAnchors(resource),
    ...(resource.resourceType === 'CodeSystem' ? codes((resource as CodeSystem).concept) : []),
  ];
}

export function sectionAnchors(resource: Resource): string[] {
  const { resourceType, group, rest } = asJson(resource);
  const groups = resourceType === 'ConceptMap' ? objectsOf(group).map((_, index) => groupId(index + 1)) : [];
  const rests = (resourceType === 'CapabilityStatement' ? objectsOf(rest) : []).flatMap((each, index) => [
    restId(index + 1),
    ...objectsOf(each.resource).map(({ type }, position) => restResourceId(textOf(type), index + 1, position + 1)),
  ]);
  return [...sectionsOf(resource.resourceType), ...groups, ...rests];
}

function mappingAnchors({ resource }: Artifact): string[] {
  const elements = (resource as StructureDefinition).snapshot?.element ?? [];
  return elements.flatMap(({ mapping = [] }) => mapping.map(({ identity }) => mappingId(identity)));
}

/** Of the Detailed Descriptions, where a choice also answers to the names of its types. */
function elementAnchors({ resource }: Artifact): string[] {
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

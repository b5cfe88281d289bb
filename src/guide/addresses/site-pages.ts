// The one list of the pages that a guide's site has. Links are checked against it, and the site renders it.
import { asJson } from '../../fhir/types.js';
import type { Artifact, Guide, Page } from '../model.js';

export type ArtifactView = 'content' | 'definitions' | 'mappings' | 'examples' | 'json' | 'xml';

const OVERVIEWS = ['artifacts', 'toc', 'playground', 'qa'] as const;

/** `name` is the file's, within the guide's folder and without `.html`. */
export type GuidePage = { name: string } & (
  | { kind: 'home' | 'changes' | (typeof OVERVIEWS)[number] }
  | { kind: 'authored'; page: Page }
  | { kind: 'artifact'; artifact: Artifact; view: ArtifactView }
);

/** The names that an author's page cannot have. The 404 page is the site's, and in no guide's list. */
export const GENERATED_PAGES: readonly string[] = [...OVERVIEWS, '404'];

/** Each name once. A home page is generated only if the author wrote none. */
export function guidePages(guide: Guide): GuidePage[] {
  const { pages, artifacts, changes } = guide;
  const hasHome = pages.some(({ slug }) => slug === 'index');
  return [
    ...(hasHome ? [] : [{ kind: 'home', name: 'index' } as const]),
    ...pages.map((page): GuidePage => ({ kind: 'authored', name: page.slug, page })),
    ...artifacts.flatMap((artifact) =>
      artifactViews(artifact).map((view): GuidePage => ({
        kind: 'artifact',
        name: viewName(artifact, view),
        artifact,
        view,
      })),
    ),
    ...OVERVIEWS.map((kind) => ({ kind, name: kind })),
    ...(changes ? [{ kind: 'changes', name: changesPageName(guide) } as const] : []),
  ];
}

/** Many guides have a `changes` page of their own, which keeps its name. */
export function changesPageName({ pages }: Guide): string {
  let name = 'changes';
  while (pages.some(({ slug }) => slug.toLowerCase() === name)) name = `release-${name}`;
  return name;
}

/** Whether an artifact is shown as a profile, an extension or a model, which an example of one is not. */
export function showsStructure({ resource, example }: Artifact): boolean {
  return resource.resourceType === 'StructureDefinition' && !example;
}

export function artifactViews(artifact: Artifact): ArtifactView[] {
  if (!showsStructure(artifact)) return ['content', 'json', 'xml'];
  const examples: ArtifactView[] = asJson(artifact.resource).type === 'Extension' ? [] : ['examples'];
  return ['content', 'definitions', 'mappings', ...examples, 'json', 'xml'];
}

/** The IG Publisher's name for the page, without `.html`. */
export function viewName(artifact: Artifact, view: ArtifactView): string {
  if (view === 'content') return artifact.slug;
  if (view !== 'json' && view !== 'xml') return `${artifact.slug}-${view}`;
  return `${artifact.slug}${showsStructure(artifact) ? '.profile' : ''}.${view}`;
}

export function artifactPages(artifact: Artifact): string[] {
  return artifactViews(artifact).map((view) => viewName(artifact, view));
}

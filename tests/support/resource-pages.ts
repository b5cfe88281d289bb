import type { FhirRelease } from '../../src/fhir/release.js';
import { memorySource } from '../../src/fhir/source.js';
import type { Resource } from '../../src/fhir/types.js';
import type { Artifact, Guide } from '../../src/guide/model.js';
import type { Scope } from '../../src/guide/addresses/site-map.js';
import { bundledDefinitions } from '../../src/packages/bundled.js';
import { html, unescapeHtml, type Content } from '../../src/site/html.js';
import { resourcePage } from '../../src/site/pages/resources/resource-page.js';
import type { Block, Section } from '../../src/site/pages/resources/section.js';

type Loose = Resource & Record<string, unknown>;

interface Options {
  release?: FhirRelease;
  language?: string;
  /** The guide's other resources. */
  others?: Loose[];
}

/** A guide of these resources, unvalidated, so that a page model can be given what no build would let through. */
export function scopeOf(resources: Loose[], { release = 'R4', language = 'en' }: Options = {}): Scope {
  const artifacts = resources.map((resource): Artifact => {
    const url = typeof resource.url === 'string' ? resource.url : undefined;
    const slug = `${resource.resourceType}-${resource.id}`;
    const example = url ? undefined : { profiles: [], invalidOnPurpose: false };
    return {
      resource,
      slug,
      title: typeof resource.title === 'string' ? resource.title : slug,
      url,
      example,
      source: { file: `${slug}.json` },
      issues: [],
      usedBy: [],
    };
  });
  const definitions = bundledDefinitions(release).with([memorySource({ name: 'test', origin: 'local' }, resources)]);
  const guide = {
    path: '',
    metadata: { title: 'Test guide', packageId: 'test', language },
    implementationGuide: { id: 'test' },
    definitions,
    artifacts,
    groups: [],
    pages: [],
    assets: [],
    findings: [],
  } as unknown as Guide;
  return { guide, project: { root: '', guides: [guide], settings: {}, assets: [] } };
}

export function markup(content: Content) {
  return html`${content}`.text;
}

/** As a reader sees it. */
export function plain(content: Content) {
  const spaced = markup(content).replace(/<\/?(div|p|li|dt|dd|summary)\b[^>]*>/g, ' ');
  return unescapeHtml(spaced.replace(/<[^>]*>/g, ''))
    .replace(/\s+/g, ' ')
    .trim();
}

function contentsOf(block: Block): Content[] {
  if (block.kind === 'table') return block.rows.flatMap(({ cells }) => cells);
  if (block.kind === 'facts') return block.facts.flat();
  if (block.kind === 'note') return [block.title, block.content];
  return block.kind === 'list' ? block.items : [block.content];
}

/** The page model of a resource, with ways to read one of its sections. */
export function pageOf(resource: Loose, options: Options = {}) {
  const scope = scopeOf([resource, ...(options.others ?? [])], options);
  const page = resourcePage(scope.guide.artifacts[0]!, scope)!;
  const sections: Section[] = [...page.sections, ...page.remainder];
  const blocks = (id: string) => sections.find((each) => each.id === id)?.blocks ?? [];
  const tables = (id: string) => blocks(id).filter((block) => block.kind === 'table');
  return {
    sections,
    tables,
    html: markup(sections.flatMap((each) => each.blocks.flatMap(contentsOf))),
    text: (id: string) => blocks(id).flatMap(contentsOf).map(plain).filter(Boolean).join(' '),
    rows: (id: string, index = 0) => tables(id)[index]?.rows.map(({ cells }) => cells.map(plain)),
    facts: (id: string) =>
      Object.fromEntries(
        blocks(id).flatMap((block) =>
          block.kind === 'facts' ? block.facts.map(([name, value]) => [name, plain(value)]) : [],
        ),
      ),
  };
}

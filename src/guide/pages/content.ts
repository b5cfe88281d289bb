import { SOURCE } from '../../issues/rules/build/sources.js';
import { artifactIds, LAYOUT_IDS } from '../addresses/anchors.js';
import type { Scope } from '../addresses/site-map.js';
import type { AssembledGuide } from '../assemble.js';
import { Memo } from '../cache/memo.js';
import { resolverOf, type PageLinks, type ScopedLinks } from '../checks/links.js';
import { finding } from '../finding.js';
import { titleFrom } from '../metadata.js';
import type { Artifact, Page, Project } from '../model.js';
import { placeOfText, type ListedFile } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';
import { sanitizeWith } from '../text/sanitize.js';
import { STATEMENT_TABLE, statementTable, type PageStatements } from './conformance-statements.js';
import { menuFromHtml, menuLinks, resolveMenu } from './menu.js';
import { isMdx, planContent, sortPages, type PlannedNote, type PlannedPage } from './page-plan.js';
import { PageRenderer, type RenderedPage } from './page-renderer.js';

/** A Markdown or XHTML file that has been rendered for the page `slug`. `store` puts its final HTML into the guide. */
interface RenderedText extends Omit<PageStatements, 'statements'> {
  rendered: RenderedPage;
  store(html: string): void;
}

type ReadPage = { page: Page; order?: number } & ({ text: RenderedText } | { links: PageLinks });

const rewritten = new Memo<string>();

/** Gives a guide its pages and menu, and its artifacts their intros and notes. Their links are returned unchecked. */
export async function addContent({ source, guide }: AssembledGuide, project: Project): Promise<ScopedLinks[]> {
  const scope = { guide, project };
  const plan = planContent(source, guide);
  const renderer = new PageRenderer(source, scope, plan.pages);
  const pages: ReadPage[] = [];
  for (const planned of plan.pages) pages.push(await readPage(planned, renderer, scope));
  const others = [
    ...(plan.artifactsIntro ? [renderArtifactsIntro(plan.artifactsIntro, renderer, source, scope)] : []),
    ...renderNotes(plan.notes, renderer),
  ];
  const menu = addMenu(renderer, source, scope);
  if (!source.manifest?.pages.length) sortPages(pages, menu.hrefs);
  for (const { name } of plan.unlisted.filter((file) => !renderer.used.has(file.name))) {
    const message =
      "The guide's list of pages does not have this file and no page includes it, so it is not published.";
    guide.findings.push(finding(SOURCE.setting, { file: name, line: 1 }, message, { severity: 'information' }));
  }
  guide.pages = pages.map(({ page }) => page);

  const texts = [...pages.flatMap((each) => ('text' in each ? each.text : [])), ...others];
  const statements = texts.map(({ slug, title, rendered }) => ({ slug, title, statements: rendered.statements }));
  const links = [
    ...pages.flatMap((each) => ('links' in each ? each.links : [])),
    ...texts.map((text) => publish(text, () => statementTable(statements, scope))),
    menu,
  ];
  return links.map((each) => ({ ...each, scope, findings: guide.findings }));
}

async function readPage(planned: PlannedPage, renderer: PageRenderer, { guide }: Scope): Promise<ReadPage> {
  const { file, name: slug, depth } = planned;
  if (isMdx(file)) {
    const read = (await import('./mdx.js')).readMdxPage(file, guide.findings);
    return { ...read, page: { ...read.page, depth } };
  }
  const usual = planned.title ?? (slug === 'index' ? guide.metadata.title : titleFrom(slug));
  const rendered = renderer.render(file, { slug, title: usual, takenIds: LAYOUT_IDS });
  const { html, headings, header } = rendered;
  const title = header.title ?? usual;
  const body = { kind: 'html' as const, html, headings, hasDiagrams: html.includes('<pre class="mermaid">') };
  return {
    page: { slug, title, depth, source: { file: file.name, line: 1 }, body },
    order: header.order,
    text: { slug, title, rendered, store: (final) => (body.html = final) },
  };
}

function renderArtifactsIntro(
  file: ListedFile,
  renderer: PageRenderer,
  { manifest }: GuideSource,
  { guide }: Scope,
): RenderedText {
  const slug = 'artifacts';
  const title = manifest?.pages.find(({ name }) => name === slug)?.title ?? titleFrom(slug);
  const takenIds = [...LAYOUT_IDS, ...guide.groups.map((_, index) => String(index + 1))];
  const rendered = renderer.render(file, { slug, title, takenIds });
  return { slug, title, rendered, store: (html) => (guide.artifactsIntro = html) };
}

function renderNotes(notes: readonly PlannedNote[], renderer: PageRenderer): RenderedText[] {
  const takenIds = new Map<Artifact, string[]>();
  return notes.map(({ artifact, part, file }) => {
    const taken = takenIds.get(artifact) ?? artifactIds(artifact);
    const rendered = renderer.render(file, { ...artifact, takenIds: taken });
    takenIds.set(artifact, [...taken, ...rendered.headings.map(({ slug }) => slug)]);
    const anchor = part === 'notes' && !rendered.html.includes(' id="notes"') ? '<span id="notes"></span>' : '';
    return { slug: artifact.slug, title: artifact.title, rendered, store: (html) => (artifact[part] = anchor + html) };
  });
}

/**
 * Stores a text's HTML in the guide, and returns its links with the means to store it again when some have to change.
 */
function publish({ slug, rendered, store }: RenderedText, tableOfStatements: () => string): PageLinks {
  const { file, html, style, hrefs, drawingHrefs, placeOf } = rendered;
  // These two are safe as they are, and are added last because the sanitiser would remove the style sheet.
  const complete = (safe: string): void =>
    store(safe.replaceAll(STATEMENT_TABLE, tableOfStatements) + (style.css && `<style>${style.css}</style>`));
  complete(html);
  const rewrite: PageLinks['rewrite'] = (changes) =>
    complete(rewritten.get(file, [html, JSON.stringify([...changes])], () => sanitizeWith(html, resolverOf(changes))));
  return { slug, hrefs, drawingHrefs, placeOf, rewrite };
}

/** An author's `menu.xml` takes precedence over the menu in SUSHI's configuration. */
function addMenu(renderer: PageRenderer, { manifest, content }: GuideSource, { guide }: Scope): PageLinks {
  const file = content?.tree.file('input/includes/menu.xml');
  const rendered = file && renderer.expand(file, { slug: 'index', title: guide.metadata.title });
  const menu = rendered ? menuFromHtml(rendered.text) : (manifest?.menu ?? []);
  const texts = rendered?.sources ?? (manifest ? [manifest.source] : []);
  guide.menu = resolveMenu(menu, (href) => href);
  return {
    hrefs: menuLinks(menu),
    placeOf: (href) => placeOfText(href, texts) ?? { file: texts[0]?.name ?? '.' },
    rewrite: (changes) => (guide.menu = resolveMenu(menu, resolverOf(changes))),
  };
}

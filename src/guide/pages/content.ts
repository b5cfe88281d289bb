import { basename } from 'node:path';
import { closest } from '../../fhir/suggest.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { artifactIds, LAYOUT_IDS } from '../addresses/anchors.js';
import type { AssembledGuide } from '../assemble.js';
import { resolverOf, type LinkChanges, type PageLinks, type ScopedLinks } from '../checks/links.js';
import { Memo } from '../cache/memo.js';
import { titleFrom } from '../metadata.js';
import type { Finding, Page, Project } from '../model.js';
import { finding } from '../finding.js';
import { sanitizeWith } from '../text/sanitize.js';
import type { Scope } from '../addresses/site-map.js';
import { artifactPages, GENERATED_PAGES } from '../addresses/site-pages.js';
import { placeOf, type ListedFile } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';
import { withoutExtension, type PageEntry } from '../sources/manifest.js';
import { readMdxPage } from './mdx.js';
import { menuFromHtml, menuLinks, resolveMenu } from './menu.js';
import { PageRenderer, type RenderedPage } from './page-renderer.js';

interface PlannedPage extends PageEntry {
  file: ListedFile;
}

const ARTIFACT_NOTE = /^(.+)-(intro|notes)$/i;

const rewritten = new Memo<string>();

/** Gives a guide its pages and menu, and its artifacts their intros and notes. Their links are returned unchecked. */
export function addContent({ source, guide }: AssembledGuide, project: Project): ScopedLinks[] {
  const scope = { guide, project };
  const files = filesByName(source);
  const notes = takeNotes(files, scope, source);
  const plan = withoutRivals(planPages(files, source), scope);
  const renderer = new PageRenderer(source, scope, plan);
  const pages = plan.map((planned) => readPage(planned, renderer, scope));
  const noteLinks = notes.flatMap((add) => add(renderer));
  const menu = addMenu(renderer, source, scope);
  if (!source.manifest?.pages.length) sortPages(pages, menu.hrefs);
  else
    reportUnlisted(
      [...files.values()].filter(({ name }) => !renderer.used.has(name)),
      plan,
      guide.findings,
    );
  guide.pages = pages.map(({ page }) => page);
  const links = [...pages.map((each) => each.links), ...noteLinks, menu];
  return links.map((each) => ({ ...each, scope, findings: guide.findings }));
}

function reportUnlisted(unused: ListedFile[], plan: PlannedPage[], findings: Finding[]): void {
  const message = "The guide's list of pages does not have this file and no page includes it, so it is not published.";
  for (const { name } of unused.filter((file) => !plan.some((page) => page.file === file))) {
    findings.push(finding(SOURCE.setting, { file: name, line: 1 }, message, { severity: 'information' }));
  }
}

/** Where the guide lists no pages: the home page, then by `order`, then as in the menu unless the files are numbered. */
function sortPages(pages: { page: Page; order?: number }[], menu: readonly string[]): void {
  const isNumbered = pages.some(({ page }) => /^\d+_/.test(basename(page.source.file)));
  const listed = isNumbered ? [] : menu.map((href) => href.replace(/#.*/, ''));
  const ranks = ({ page, order = Infinity }: (typeof pages)[number]): number[] => [
    page.slug === 'index' ? -Infinity : order,
    listed.indexOf(`${page.slug}.html`) + 1 || Infinity,
  ];
  pages.sort(
    (a, b) =>
      ranks(a)
        .map((rank, at) => rank - (ranks(b)[at] ?? 0))
        .find(Boolean) ?? 0,
  );
}

/** Of two files with one name, XHTML is preferred to Markdown unless the guide says otherwise, as by the IG Publisher. */
function filesByName({ content, manifest }: GuideSource): Map<string, ListedFile> {
  const inMarkdown = new Set(manifest?.pages.filter(({ isMarkdown }) => isMarkdown).map(({ name }) => name));
  const byName = new Map<string, ListedFile>();
  for (const file of content?.files ?? []) {
    const name = withoutExtension(basename(file.within)).normalize();
    const known = byName.get(name);
    const isPreferred = (each: ListedFile): boolean => /\.md$/i.test(each.name) === inMarkdown.has(name);
    if (!known || (!isPreferred(known) && isPreferred(file))) byName.set(name, file);
  }
  return byName;
}

/** Takes intros and notes out of `files`, and returns for each artifact the step that renders its own. */
function takeNotes(
  files: Map<string, ListedFile>,
  { guide }: Scope,
  { manifest, findings }: GuideSource,
): ((renderer: PageRenderer) => PageLinks[])[] {
  // Authors on Windows never learn that `-Intro.md` is not the same name.
  const names = new Map([...files.keys()].map((name) => [name.toLowerCase(), name]));
  const steps = guide.artifacts.map((artifact) => {
    const own = (['intro', 'notes'] as const).flatMap((part) => {
      const name =
        [artifact.slug, artifact.resource.id].map((key) => names.get(`${key}-${part}`.toLowerCase())).find(Boolean) ??
        '';
      const file = files.get(name);
      return file && !/\.mdx$/i.test(file.name) && files.delete(name) ? [{ part, file }] : [];
    });
    return (renderer: PageRenderer): PageLinks[] => {
      const taken = artifactIds(artifact);
      return own.map(({ part, file }) => {
        const rendered = renderer.render(file, { ...artifact, takenIds: [...taken] });
        taken.push(...rendered.headings.map(({ slug }) => slug));
        const anchor = part === 'notes' && !rendered.html.includes(' id="notes"') ? '<span id="notes"></span>' : '';
        return linksOf(rendered, artifact.slug, (html) => (artifact[part] = anchor + html));
      });
    };
  });
  for (const [name, file] of files) {
    const owner = ARTIFACT_NOTE.exec(name)?.[1] ?? '';
    const isPage = manifest?.pages.some((page) => page.name === name);
    if (isPage || !guide.definitions.model.resource(owner.split('-')[0] ?? '')) continue;
    files.delete(name);
    const message = /\.mdx$/i.test(file.name)
      ? 'Intros and notes are Markdown (`.md`), not MDX, so this file is not shown.'
      : `The guide has no artifact \`${owner}\`, so this file is not shown.`;
    findings.push(finding(SOURCE.missing, { file: file.name, line: 1 }, message, { severity: 'warning' }));
  }
  return steps;
}

/** The pages that the manifest lists. With no list, and in Igloo's own layout, every file is one. */
function planPages(files: Map<string, ListedFile>, { manifest, layout, findings }: GuideSource): PlannedPage[] {
  const listed = (manifest?.pages ?? []).flatMap((entry) => {
    const file = files.get(entry.name.normalize());
    if (file) return [{ ...entry, file }];
    if (!manifest || [...GENERATED_PAGES, 'index'].includes(entry.name) || /^[A-Z]\w+-|^https?:/.test(entry.name))
      return [];
    const place = placeOf(`${entry.name}.`, [manifest.source]) ?? { file: manifest.source.name };
    const meant = closest(entry.name, files.keys());
    const message = `The guide lists the page \`${entry.name}\`, but has no such file.${meant ? ` Did you mean \`${meant}\`?` : ''}`;
    findings.push(finding(SOURCE.missing, place, message));
    return [];
  });
  const takesAll = layout !== 'publisher' || !manifest?.pages.length;
  const others = [...files]
    .filter(([name, file]) => !listed.some((page) => page.file === file) && (takesAll || name === 'index'))
    .filter(([, { within }]) => layout !== 'publisher' || !within.includes('/'))
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
    // SUSHI takes a number before a name as the page's position.
    .map(([name, file]) => ({ name: layout === 'publisher' ? name.replace(/^\d+_(?=.)/, '') : name, depth: 0, file }));
  const isHome = ({ name }: PlannedPage): boolean => name === 'index';
  return [...others.filter(isHome), ...listed, ...others.filter((page) => !isHome(page))];
}

function withoutRivals(plan: PlannedPage[], { guide }: Scope): PlannedPage[] {
  const taken = new Set(
    [...GENERATED_PAGES, ...guide.artifacts.flatMap(artifactPages)].map((name) => name.toLowerCase()),
  );
  return plan.filter(({ name, file }) => {
    if (!taken.has(name.toLowerCase())) return taken.add(name.toLowerCase());
    const message = `The site already has a page \`${name}.html\`, so this one is left out. Give it another name.`;
    guide.findings.push(finding(SOURCE.duplicate, { file: file.name, line: 1 }, message, { severity: 'warning' }));
    return false;
  });
}

function readPage(
  { file, name: slug, title, depth }: PlannedPage,
  renderer: PageRenderer,
  { guide }: Scope,
): { page: Page; order?: number; links: PageLinks } {
  if (/\.mdx$/i.test(file.name)) {
    const read = readMdxPage(file, guide.findings);
    return { ...read, page: { ...read.page, depth } };
  }
  const usual = title ?? (slug === 'index' ? guide.metadata.title : titleFrom(slug));
  const rendered = renderer.render(file, { slug, title: usual, takenIds: LAYOUT_IDS });
  const { html, headings, header } = rendered;
  const body = { kind: 'html' as const, html, headings, hasDiagrams: html.includes('<pre class="mermaid">') };
  const page = { slug, title: header.title ?? usual, depth, source: { file: file.name, line: 1 }, body };
  return { page, order: header.order, links: linksOf(rendered, slug, (checked) => (body.html = checked)) };
}

function linksOf({ file, html, hrefs, placeOf }: RenderedPage, slug: string, store: (html: string) => void): PageLinks {
  store(html);
  const rewrite = (changes: LinkChanges): void =>
    store(rewritten.get(file, [html, JSON.stringify([...changes])], () => sanitizeWith(html, resolverOf(changes))));
  return { slug, hrefs, placeOf, rewrite };
}

/** An author's `menu.xml` outranks the menu in SUSHI's configuration. */
function addMenu(renderer: PageRenderer, { manifest, content }: GuideSource, { guide }: Scope): PageLinks {
  const file = content?.tree.file('input/includes/menu.xml');
  const rendered = file && renderer.expand(file, { slug: 'index', title: guide.metadata.title });
  const menu = rendered ? menuFromHtml(rendered.text) : (manifest?.menu ?? []);
  const texts = rendered?.sources ?? (manifest ? [manifest.source] : []);
  guide.menu = resolveMenu(menu, (href) => href);
  return {
    hrefs: menuLinks(menu),
    placeOf: (href) => placeOf(href, texts) ?? { file: texts[0]?.name ?? '.' },
    rewrite: (changes) => (guide.menu = resolveMenu(menu, resolverOf(changes))),
  };
}

// Which of a guide's content files are pages, in what order, and which are the intros and notes of artifacts.
import { basename } from 'node:path';
import { closest } from '../../fhir/suggest.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { artifactPages, GENERATED_PAGES } from '../addresses/site-pages.js';
import { finding } from '../finding.js';
import type { Artifact, Finding, Guide, Page } from '../model.js';
import { placeOfText, type ListedFile } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';
import { withoutExtension, type PageEntry } from '../sources/manifest.js';

export interface PlannedPage extends PageEntry {
  file: ListedFile;
}

export interface PlannedNote {
  artifact: Artifact;
  part: 'intro' | 'notes';
  file: ListedFile;
}

export interface ContentPlan {
  pages: PlannedPage[];
  notes: PlannedNote[];
  /** The author's own `artifacts` page, which is shown above the generated index. */
  artifactsIntro?: ListedFile;
  /** The files that are none of these, although a page may include them. */
  unlisted: ListedFile[];
}

const ARTIFACT_NOTE = /^(.+)-(intro|notes)$/i;

export function planContent(source: GuideSource, guide: Guide): ContentPlan {
  const files = filesByName(source);
  const notes = takeNotes(files, guide, source);
  const own = files.get('artifacts');
  const artifactsIntro = own && !isMdx(own) && files.delete('artifacts') ? own : undefined;
  const listed = planPages(files, source);
  const unlisted = [...files.values()].filter((file) => !listed.some((page) => page.file === file));
  return { pages: withoutNameClashes(listed, guide), notes, artifactsIntro, unlisted };
}

export function isMdx({ name }: ListedFile): boolean {
  return /\.mdx$/i.test(name);
}

/**
 * Where the guide lists no pages: the home page, then by `order`, then as in the menu unless the files are numbered.
 */
export function sortPages(pages: { page: Page; order?: number }[], menu: readonly string[]): void {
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

/**
 * Of two files with one name, XHTML is preferred to Markdown unless the guide says otherwise, as by the IG Publisher.
 */
function filesByName({ content, manifest, findings }: GuideSource): Map<string, ListedFile> {
  const inMarkdown = new Set(manifest?.pages.filter(({ isMarkdown }) => isMarkdown).map(({ name }) => name));
  const byName = new Map<string, ListedFile>();
  for (const file of content?.files ?? []) {
    const name = withoutExtension(basename(file.within)).normalize();
    const known = byName.get(name);
    const isPreferred = (each: ListedFile): boolean => /\.md$/i.test(each.name) === inMarkdown.has(name);
    const [kept, lost] = !known || (!isPreferred(known) && isPreferred(file)) ? [file, known] : [known, file];
    byName.set(name, kept);
    if (lost && lost.name !== kept.name) findings.push(sameNameFinding(lost, kept));
  }
  return byName;
}

function sameNameFinding(lost: ListedFile, kept: ListedFile): Finding {
  const message = `\`${kept.name}\` has the same name, so this file is not a page, although pages can include it.`;
  return finding(SOURCE.duplicate, { file: lost.name, line: 1 }, message, { severity: 'information' });
}

/** Takes the intros and notes out of `files`, and reports those that belong to no artifact. */
function takeNotes(files: Map<string, ListedFile>, guide: Guide, { manifest, findings }: GuideSource): PlannedNote[] {
  // Case is ignored, because on Windows the IG Publisher finds `-Intro.md` too.
  const names = new Map([...files.keys()].map((name) => [name.toLowerCase(), name]));
  const notes = guide.artifacts.flatMap((artifact) =>
    (['intro', 'notes'] as const).flatMap((part) => {
      const keys = [artifact.slug, artifact.resource.id].map((key) => `${key}-${part}`.toLowerCase());
      const name = keys.map((key) => names.get(key)).find(Boolean) ?? '';
      const file = files.get(name);
      return file && !isMdx(file) && files.delete(name) ? [{ artifact, part, file }] : [];
    }),
  );
  for (const [name, file] of files) {
    const owner = ARTIFACT_NOTE.exec(name)?.[1] ?? '';
    const isPage = manifest?.pages.some((page) => page.name === name);
    if (isPage || !guide.definitions.model.resource(owner.split('-')[0] ?? '')) continue;
    files.delete(name);
    const message = isMdx(file)
      ? 'Intros and notes are Markdown (`.md`), not MDX, so this file is not shown.'
      : `The guide has no artifact \`${owner}\`, so this file is not shown.`;
    findings.push(finding(SOURCE.missing, { file: file.name, line: 1 }, message, { severity: 'warning' }));
  }
  return notes;
}

/** The pages that the manifest lists. With no list, and in Igloo's own layout, every file is one. */
function planPages(files: Map<string, ListedFile>, { manifest, layout, findings }: GuideSource): PlannedPage[] {
  const listed = (manifest?.pages ?? []).flatMap((entry) => {
    const file = files.get(entry.name.normalize());
    if (file) return [{ ...entry, name: entry.name.normalize(), file }];
    if (!manifest || [...GENERATED_PAGES, 'index'].includes(entry.name) || /^[A-Z]\w+-|^https?:/.test(entry.name))
      return [];
    const place = placeOfText(`${entry.name}.`, [manifest.source]) ?? { file: manifest.source.name };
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

function withoutNameClashes(plan: PlannedPage[], guide: Guide): PlannedPage[] {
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

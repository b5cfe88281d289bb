// Files that an author may expect to become artifacts or pages, but that Igloo does not read. Each gets a finding.
import { basename } from 'node:path';
import type { Severity } from '../../issues/rule.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { finding, listOf } from '../finding.js';
import type { Finding } from '../model.js';
import { readText, type SourceFile, type SourceTree } from './files.js';

const CONVERT = 'Provide the resource as JSON, XML or FSH.';
/**
 * Formats in which a file holds one resource. The last field is what the text must match, if the name is not enough.
 */
const RESOURCE_FORMATS: [name: RegExp, format: string, text?: RegExp][] = [
  [/\.ttl$/i, 'Turtle'],
  [/\.fml$/i, 'the FHIR Mapping Language'],
  [/\.map$/i, 'the FHIR Mapping Language', /^\s*(map\s|\/\/\/)/m],
  [/\.ya?ml$/i, 'resources in YAML', /^["']?resourceType\b/m],
  [/(\.xlsx?|spreadsheet\.xml)$/i, 'spreadsheets'],
];
const COLLECTIONS: [name: RegExp, format: string, advice: string][] = [
  [/\.(ndjson|jsonl)(\.gz)?$/i, 'NDJSON', 'Check it with `igloo validate`, or give each resource a file of its own.'],
  [/\.(zip|tgz|tar|gz|bz2|xz|7z|rar)$/i, 'archives', 'Unpack it, or supply a FHIR package with `--ig`.'],
];
/** What a repository says about itself. */
const PROJECT_NOTES = /^(readme|licen[cs]e|contributing|changelog|code_of_conduct|security|notice)\b/i;

/**
 * A finding if the file holds resources in a format that is not read. `isResourceFolder` says that the folder is meant
 * for resources alone, so that the name of a file is evidence enough.
 */
export function unreadResources(file: SourceFile, isResourceFolder: boolean): Finding[] {
  const skipped = (format: string, advice: string, severity: Severity): Finding[] => {
    const message = `Igloo does not read ${format} among a guide's sources, so the file is skipped. ${advice}`;
    return [finding(SOURCE.unsupported, { file: file.name, line: 1 }, message, { severity })];
  };
  const [, collection, advice = ''] = COLLECTIONS.find(([name]) => name.test(file.name)) ?? [];
  if (collection) return skipped(collection, advice, 'information');
  const [, format, text] = RESOURCE_FORMATS.find(([name]) => name.test(file.name)) ?? [];
  if (!format || (!isResourceFolder && text?.test(readText(file, []).text) === false)) return [];
  return skipped(format, CONVERT, isResourceFolder ? 'warning' : 'information');
}

/** A warning if the file is the control file of a guide whose pages are written for another tool. */
export function foreignGuideIn(file: SourceFile, tree: SourceTree): Finding | undefined {
  const name = basename(file.name);
  const holds = (pattern: RegExp): boolean => pattern.test(readText(file, []).text);
  const isSimplifiers =
    name === 'guide.yaml'
      ? tree.file(`${file.name}/../toc.yaml`)
      : /guide.*\.(json|xml)$/i.test(name) && holds(/url"?\s*(:|value=)\s*"(https?:\/\/simplifier\.net)?\/guide\//);
  if (!isSimplifiers && !(name === 'ig.json' && holds(/"canonicalBase"/))) return undefined;
  const kind = isSimplifiers ? 'a Simplifier guide' : 'a guide with a control file and its own Jekyll templates';
  const message = `Igloo does not read the pages of ${kind}, so the site has only the resources' own.`;
  return finding(SOURCE.unsupported, { file: file.name, line: 1 }, message);
}

/** One finding for all the Markdown files among a guide's definitions, where no page is read. */
export function unreadPages(files: readonly SourceFile[]): Finding[] {
  const pages = files.filter(({ name }) => /\.mdx?$/i.test(name) && !PROJECT_NOTES.test(basename(name)));
  if (!pages[0]) return [];
  const isSimplifiers = pages.some((page) =>
    /\{\{(tree|pagelink|render|json|xml|index)\b.*\}\}|<fql\b/.test(readText(page, []).text),
  );
  const what = `${pages.length === 1 ? 'This page is' : `${pages.length} pages are`} not published`;
  const why = isSimplifiers
    ? "Igloo does not read Simplifier's pages"
    : 'Igloo reads pages only from `content/` or `input/pagecontent/`';
  const message = `${what}, because ${why}: ${listOf(
    pages.map(({ name }) => name),
    3,
  )}.`;
  return [finding(SOURCE.unsupported, { file: pages[0].name, line: 1 }, message, { severity: 'information' })];
}

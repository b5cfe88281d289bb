import { basename } from 'node:path';
import { objectOf } from '../../fhir/loose-json.js';
import type { PageLinks } from '../checks/links.js';
import { titleFrom } from '../metadata.js';
import type { Finding, Page } from '../model.js';
import { placeAt, readText, type SourceFile } from '../sources/files.js';
import { withoutExtension } from '../sources/manifest.js';
import { readFrontMatter } from '../sources/yaml.js';
import { headingIds } from './headings.js';

const FENCED = /^[ \t]*(`{3,}|~{3,})[^]*?^[ \t]*\1|\{\/\*[^]*?\*\/\}/gm;
const LINK =
  /\]\(\s*(?:<([^>\n]+)>|([^\s()]+(?:\([^\s()]*\)[^\s()]*)*))|^\[(?!\^)[^\]\n]+\]:[ \t]*(\S+)|\b(?:href|src)=["']([^"'\n]+)["']/gm;

/** The site compiles MDX; this reads only what must be known before: title, order, links and anchors. */
export function readMdxPage(file: SourceFile, findings: Finding[]): { page: Page; order?: number; links: PageLinks } {
  const { data, body } = readFrontMatter(readText(file, findings), findings);
  const slug = withoutExtension(basename(file.name));
  const prose = blanked(body.text, FENCED);
  const offsets = new Map<string, number>();
  for (const match of blanked(prose, /(`+)[^\n]*?\1/g).matchAll(LINK)) {
    const href = match.slice(1).find(Boolean) ?? '';
    if (!offsets.has(href)) offsets.set(href, match.index);
  }
  const { title = titleFrom(slug), order } = headerOf(data);
  const source = { file: file.name, line: 1 };
  return {
    page: { slug, title, depth: 0, source, body: { kind: 'mdx', file: file.path, anchors: anchorsIn(prose) } },
    order,
    links: { slug, hrefs: [...offsets.keys()], placeOf: (href) => placeAt(body, offsets.get(href) ?? 0) },
  };
}

/** A page's front matter. */
export function headerOf(data: unknown): { title?: string; order?: number } {
  const { title, order } = objectOf(data);
  return {
    title: typeof title === 'string' || typeof title === 'number' ? String(title) : undefined,
    order: typeof order === 'number' ? order : undefined,
  };
}

/** With spaces in place of the matches, so that offsets hold. */
function blanked(text: string, pattern: RegExp): string {
  return text.replace(pattern, (match) => match.replace(/[^\n]/g, ' '));
}

function anchorsIn(prose: string): string[] {
  const idFor = headingIds();
  const headings = [...prose.matchAll(/^[ \t]*#{1,6}[ \t]+(.*?)[ \t#]*$|^(\S.*)\n(?:=+|-+)[ \t]*$/gm)];
  const plain = (text: string): string =>
    text.replace(/`([^`]*)`|\]\([^)]*\)|<[^<>]*>|\b_|_\b/g, (_, code = '') => code);
  const ids = [...prose.matchAll(/\b(?:id|name)=["']([^"']+)["']/g)].map(([, id = '']) => id);
  return [...headings.map(([, hashed, underlined = '']) => idFor(plain(hashed ?? underlined))), ...ids];
}

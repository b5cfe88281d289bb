import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unescapeHtml } from '../../src/site/html.js';

const TAG = /<[a-z][\w-]*((?:"[^"]*"|[^">])*)>/g;
const ATTRIBUTE = /\s([\w:-]+)="([^"]*)"/g;

/** The files of a built site, with forward slashes. */
export function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) =>
      join(entry.parentPath, entry.name)
        .slice(folder.length + 1)
        .replaceAll('\\', '/'),
    )
    .sort();
}

/** Each link, script, style sheet and image that leads to no file or anchor of the site, as `page → link`. */
export function brokenLinks(folder: string, base: string): string[] {
  const files = new Set(filesIn(folder));
  const pages = new Map(
    [...files].filter((file) => file.endsWith('.html')).map((file) => [file, readPage(join(folder, file))]),
  );
  const origin = 'http://site.test';
  const broken: string[] = [];
  for (const [page, { links }] of pages) {
    for (const link of links) {
      const url = new URL(link, origin + base + encodeURI(page));
      if (url.origin !== origin) continue;
      const file = decodeURIComponent(url.pathname.replace(/\/$/, '/index.html').slice(base.length));
      const anchor = decodeURIComponent(url.hash.slice(1));
      const found =
        url.pathname.startsWith(base) &&
        files.has(file) &&
        (anchor === '' || pages.get(file)?.ids.has(anchor) !== false);
      if (!found) broken.push(`${page} → ${link}`);
    }
  }
  return broken;
}

function readPage(file: string) {
  const [ids, links] = [new Set<string>(), new Set<string>()];
  for (const [, attributes] of readFileSync(file, 'utf8').matchAll(TAG)) {
    for (const [, name, value] of attributes!.matchAll(ATTRIBUTE)) {
      const text = unescapeHtml(value!.replaceAll('&#38;', '&amp;').replaceAll('&#34;', '&quot;'));
      if (name === 'id' || name === 'name') ids.add(text);
      else if (name === 'href' || name === 'src') links.add(text);
    }
  }
  return { ids, links };
}

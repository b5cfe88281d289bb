// A static host cannot rewrite addresses, so each canonical URL gets a small page that leads to its artifact's.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { objectsOf, textOf } from '../../../fhir/loose-json.js';
import { safeName } from '../../../guide/metadata.js';
import { encodePath } from '../../layout/assets.js';
import { redirectPage } from '../output/redirect.js';

export interface VersionFolder {
  /** Where its files are now. */
  location: string;
  /** Its address from the folder that the pages are for: `''`, or `1.0.0/`. */
  href: string;
}

const PLAIN_PATH = /^\w[\w.-]*(\/\w[\w.-]*)*$/;

/** The text of each page by its path. The first of `versions` that has an artifact is the one that its URL leads to. */
export function canonicalPages(canonical: string, versions: VersionFolder[]): Map<string, string> {
  const base = canonical.replace(/\/*$/, '/');
  const pages = new Map<string, string>();
  for (const { location, href } of versions.toReversed()) {
    const list = join(location, 'canonicals.json');
    for (const { url, type, id } of existsSync(list) ? objectsOf(JSON.parse(readFileSync(list, 'utf8'))) : []) {
      const path = textOf(url)?.startsWith(base) ? String(url).slice(base.length) : '';
      const page = type === 'ImplementationGuide' ? 'index.html' : `${textOf(type)}-${safeName(textOf(id) ?? '')}.html`;
      if (!PLAIN_PATH.test(path) || !existsSync(join(location, page))) continue;
      const toRoot = '../'.repeat(path.split('/').length);
      pages.set(`${path}/index.html`, redirectPage(toRoot + encodePath(href + page)));
    }
  }
  return pages;
}

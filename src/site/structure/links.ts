import { parseCanonical } from '../../fhir/canonical.js';
import { linkTo } from '../../guide/links.js';
import type { Guide, Project } from '../../guide/model.js';
import { html, type Content } from '../html.js';
import { isAbsoluteUrl } from '../page.js';

/** Without an `href` when nothing defines the target. */
export interface Named {
  title: string;
  href?: string;
}

export type Linker = (canonicalOrType: string) => Named;

// Every row of every table links to the same few types.
const resolved = new WeakMap<Guide, Map<string, Named>>();

/** `prefix` leads from the page to the guide's folder. */
export function linker(guide: Guide, project: Project, prefix: string): Linker {
  const known = resolved.get(guide) ?? new Map<string, Named>();
  resolved.set(guide, known);
  return (target) => {
    const named = known.get(target) ?? linkTo(target, guide, project) ?? { title: parseCanonical(String(target)).url };
    known.set(target, named);
    return prefix && named.href && !isAbsoluteUrl(named.href)
      ? { title: named.title, href: prefix + named.href }
      : named;
  };
}

export function linkHtml({ title, href }: Named): Content {
  return href === undefined ? title : html`<a href="${href}">${title}</a>`;
}

/** Brackets and colons are left as they are, as in the IG Publisher's anchors. */
export function fragment(id: string): string {
  return `#${id.replace(/[^\w.:[\]/@-]+/gu, encodeURIComponent)}`;
}

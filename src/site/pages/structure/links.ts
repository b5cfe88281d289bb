import { parseCanonical } from '../../../fhir/canonical.js';
import type { Scope } from '../../../guide/addresses/site-map.js';
import { findLink } from '../find-link.js';
import { html, type Content } from '../../html.js';
import { isAbsoluteUrl } from '../page.js';

/** A link's text and target. `href` is undefined if the target is unknown. */
export interface Named {
  title: string;
  href?: string;
}

export type Linker = (canonicalOrType: string) => Named;

/** Returns a function that links to definitions. `prefix` is the relative path from the page to the guide's folder. */
export function linker(scope: Scope, prefix: string): Linker {
  return (target) => {
    const found = findLink(target, scope);
    if (!found) return { title: parseCanonical(String(target)).url };
    return prefix && !isAbsoluteUrl(found.href) ? { title: found.title, href: prefix + found.href } : found;
  };
}

export function linkHtml({ title, href }: Named): Content {
  return href === undefined ? title : html`<a href="${href}">${title}</a>`;
}

/** An element id as a URL fragment. Brackets and colons are not encoded, as in the IG Publisher's anchors. */
export function fragment(id: string): string {
  return `#${id.replace(/[^\w.:[\]/@-]+/gu, encodeURIComponent)}`;
}

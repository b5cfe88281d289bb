import MarkdownIt from 'markdown-it';
import { escapeHtml, safeHref, sanitizeWith, type LinkResolver } from './sanitize.js';
import { resolveResourceLink, type Scope } from '../addresses/site-map.js';

const markdown = new MarkdownIt({ html: true, linkify: true });
markdown.linkify.set({ fuzzyLink: false, fuzzyEmail: false });
// The sanitiser judges every link, and turns one that it refuses into plain text.
markdown.validateLink = (): boolean => true;

/** Matches one line without any markup. Most element texts are such, and can skip the Markdown parser. */
const PLAIN = /^\p{L}[\p{L}\p{N} ,.;'()/?%-]*$/u;

// Rendered texts are kept for each guide, because every profile repeats the texts that it inherits.
const rendered = new WeakMap<object, Map<string, string>>();

/** A resource's Markdown as safe HTML. With a scope, a link that leads nowhere becomes plain text. */
export function renderMarkdown(text: string, scope?: Scope): string {
  if (!scope) return renderWith(text, (href) => href);
  const known = rendered.get(scope.guide) ?? new Map<string, string>();
  rendered.set(scope.guide, known);
  const html = known.get(text) ?? renderWith(text, (href) => resolveResourceLink(href, scope));
  known.set(text, html);
  return html;
}

/** Like `renderMarkdown`, but a text of one paragraph comes without the `<p>` around it. */
export function renderInlineMarkdown(text: string, scope?: Scope): string {
  const html = renderMarkdown(text, scope);
  return html.startsWith('<p>') && html.indexOf('</p>') === html.length - 4 ? html.slice(3, -4) : html;
}

/** Where the links and images of some Markdown lead, unless they are all plainly absolute. */
export function markdownLinks(text: string): string[] {
  const links: string[] = [];
  if (/(\]\(|\]:|href=|src=)(?![\s"'<]*https?:)/.test(text)) renderWith(text, (href) => void links.push(href));
  return links;
}

function renderWith(text: string, resolve: LinkResolver): string {
  // A faulty resource may hold anything where text belongs.
  if (typeof text !== 'string') return '';
  if (PLAIN.test(text)) return `<p>${escapeHtml(text.trimEnd())}</p>`;
  const html = markdown.render(text).trimEnd();
  // Without HTML or images in the text, every tag is the renderer's own, and only the links need judging.
  const resolved = /<|!\[/.test(text) ? undefined : withLinksResolved(html, resolve);
  return resolved ?? sanitizeWith(html, resolve, 'escape');
}

/** The HTML with its links resolved, or undefined if one must be removed, which needs the sanitiser. */
function withLinksResolved(html: string, resolve: LinkResolver): string | undefined {
  let isSound = true;
  const resolved = html.replace(/(?<=<a href=")[^"]*/g, (written) => {
    const href = written.replaceAll('&amp;', '&');
    const target = safeHref(href) && resolve(href);
    if (!target) isSound = false;
    return escapeHtml(target ?? '');
  });
  return isSound ? resolved : undefined;
}

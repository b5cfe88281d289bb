import { html, trusted } from '../../html.js';

/** Keeps the fragment, and copes with a host that serves `name/index.html` for `name` without adding the slash. */
const SCRIPT = trusted(
  "location.replace(new URL(document.links[0].getAttribute('href')+location.hash," +
    "location.href.replace(/[?#].*/,'').replace(/([^/])$(?<!\\.html)/,'$1/')))",
);

/** A page that sends the browser on to another, on any static host, with or without JavaScript. */
export function redirectPage(href: string): string {
  const head = html`<meta charset="utf-8"><meta http-equiv="refresh" content="0; url=${href}"><meta name="robots" content="noindex">`;
  return html`<!doctype html>${head}<title>${href}</title><a href="${href}">${href}</a><script>${SCRIPT}</script>`.text;
}

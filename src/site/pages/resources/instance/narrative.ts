import type { InstanceNode } from '../../../../fhir/instance-node.js';
import { sanitizeHtml } from '../../../../guide/text/sanitize.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { html, trusted, type Content } from '../../../html.js';

/** A resource's narrative (`text.div`), sanitised for the page: https://hl7.org/fhir/narrative.html */
export function narrativeOf(resource: InstanceNode, scope: Scope): Content {
  const source = resource.child('text')?.text('div');
  if (!source) return undefined;
  // Keep its headings out of the page's outline, and its classes and ids from clashing with the site's.
  const safe = sanitizeHtml(source, scope)
    .replace(/<\w[^<>]*>/g, (tag) => tag.replace(/ (?:class|id|name)="[^"]*"/g, ''))
    .replace(/<h[1-6]\b/g, '<div class="narrative-heading"')
    .replace(/<\/h[1-6]>/g, '</div>');
  // A narrative's own colours assume a white background, so it gets one in the dark theme too.
  const isColoured = /style="[^"]*(?:color|background)/.test(safe);
  const mayScroll = /<(?:table|pre)\b/.test(safe);
  return html`<div class="narrative${isColoured && ' on-paper'}"${mayScroll && trusted(' tabindex="0"')}>${trusted(safe)}</div>`;
}

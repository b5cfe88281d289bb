import type { InstanceNode } from '../../../../fhir/instance-node.js';
import { sanitizeHtml } from '../../../../guide/text/sanitize.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { html, trusted, type Content } from '../../../html.js';

/** A resource's own XHTML, made safe and fitted into the page. */
export function narrativeOf(resource: InstanceNode, scope: Scope): Content {
  const source = resource.child('text')?.text('div');
  if (!source) return undefined;
  // Its headings are not the page's, and its classes and ids must not be taken for the site's.
  const safe = sanitizeHtml(source, scope)
    .replace(/<\w[^<>]*>/g, (tag) => tag.replace(/ (?:class|id|name)="[^"]*"/g, ''))
    .replace(/<h[1-6]\b/g, '<div class="narrative-heading"')
    .replace(/<\/h[1-6]>/g, '</div>');
  // Colours in a narrative were chosen for a white page.
  const isColoured = /style="[^"]*(?:color|background)/.test(safe);
  const mayScroll = /<(?:table|pre)\b/.test(safe);
  return html`<div class="narrative${isColoured && ' on-paper'}"${mayScroll && trusted(' tabindex="0"')}>${trusted(safe)}</div>`;
}

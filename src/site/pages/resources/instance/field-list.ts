// Uses HTML templates instead of Astro components, which are too slow for a Bundle with thousands of fields.
import type { InstanceNode } from '../../../../fhir/instance-node.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { resourceLabels } from '../../../../i18n/labels.js';
import { html, type Content } from '../../../html.js';
import { languageOf, muted } from '../inline.js';
import { isEmpty } from '../section.js';
import { valueOf, type Field, type Value } from './fields.js';

/** If an element holds more resources than this, they start collapsed. */
const MOST_OPEN = 5;

export function fieldList(fields: readonly Field[], scope: Scope, open = true): Content {
  return fields.length > 0 && html`<dl class="fields">${fields.map((each) => field(each, scope, open))}</dl>`;
}

/** Renders one element of any type, for a table cell or a list of facts. */
export function shown(node: InstanceNode | undefined, scope: Scope): Content {
  return node && value(valueOf(node, scope), scope, true);
}

function field({ name, values, omitted }: Field, scope: Scope, open: boolean): Content {
  const isGroup = values.some(({ summary, anchor }) => isEmpty(summary) || anchor !== undefined);
  const items = values.map((each) => html`<dd>${value(each, scope, open && values.length <= MOST_OPEN)}</dd>`);
  const rest = omitted > 0 && html`<dd>${muted(resourceLabels(languageOf(scope)).notShown(omitted))}</dd>`;
  return html`<div class="${isGroup ? 'group' : 'field'}"><dt>${name}</dt>${items}${rest}</div>`;
}

function value({ summary, fields, anchor }: Value, scope: Scope, open: boolean): Content {
  if (anchor === undefined) return [summary, fieldList(fields, scope, open)];
  return html`<details class="inner-resource" ${open && 'open'}><summary id="${anchor}">${summary}</summary>${fieldList(fields, scope)}</details>`;
}

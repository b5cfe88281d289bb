// Small pieces of HTML for table cells and sentences. Each escapes its text, and renders nothing for a missing value.
import { parseCanonical } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { renderMarkdown } from '../../../guide/text/markdown.js';
import { safeHref } from '../../../guide/text/sanitize.js';
import type { Scope } from '../../../guide/addresses/site-map.js';
import { resourceLabels } from '../../../i18n/labels.js';
import type { Tone } from '../artifact/facts.js';
import { withScrollingTables } from '../authored/tables.js';
import { findLink } from '../find-link.js';
import { html, joined, trusted, type Content } from '../../html.js';
import { isEmpty } from './section.js';

export function languageOf({ guide }: Scope): string {
  return guide.metadata.language;
}

export function code(value: string | undefined): Content {
  return value && html`<code>${value}</code>`;
}

export function badge(label: string | undefined, tone: Tone = 'neutral'): Content {
  return label && html`<span class="badge ${tone}">${label}</span>`;
}

export function muted(content: Content): Content {
  return !isEmpty(content) && html`<span class="muted">${content}</span>`;
}

export function paragraph(content: Content): Content {
  return !isEmpty(content) && html`<p>${content}</p>`;
}

export function yesOrNo(flag: InstanceNode | undefined, scope: Scope): Content {
  const t = resourceLabels(languageOf(scope));
  return typeof flag?.value === 'boolean' && (flag.value ? t.yes : t.no);
}

export function markdown(source: string | undefined, scope: Scope): Content {
  return source && html`<div class="prose">${trusted(withScrollingTables(renderMarkdown(source, scope)))}</div>`;
}

/** A link, or just its content if `href` is missing or could run a script. */
export function link(href: string | undefined, content: Content): Content {
  const safe = href && safeHref(href);
  return safe && !isEmpty(content) ? html`<a href="${safe}">${content}</a>` : content;
}

export function separated(items: readonly Content[], separator: Content = ', '): Content {
  const present = items.filter((item) => !isEmpty(item));
  return present.length > 0 && joined(present, separator);
}

export function words(...items: Content[]): Content {
  return separated(items, ' ');
}

export function lines(items: readonly Content[]): Content {
  return items.map((item) => !isEmpty(item) && html`<div>${item}</div>`);
}

/** A link to a definition or a type, showing its title. An unknown target is shown as its URL. */
export function definitionLink(target: string | undefined, scope: Scope): Content {
  if (!target) return undefined;
  const found = findLink(target, scope);
  return found ? words(link(found.href, found.title), muted(parseCanonical(target).version)) : code(target);
}

/** Renders text in backticks as code. The default language is English, as validator and QA messages always are. */
export function message(source: string, language = 'en'): Content {
  const parts = source.split(/`([^`]*)`/).map((part, index) => (index % 2 === 1 ? code(part) : part));
  return html`<span lang="${language}">${parts}</span>`;
}

import type { InstanceNode } from '../../../../fhir/instance-node.js';
import { textOfValue } from '../../../../formats/exact-number.js';
import { resolveResourceLink, type Scope } from '../../../../guide/addresses/site-map.js';
import { instanceLabels } from '../../../../i18n/labels.js';
import { findLink } from '../../find-link.js';
import { html, type Content } from '../../../html.js';
import { code, definitionLink, languageOf, link, markdown, muted, words } from '../inline.js';
import { valueText } from '../nodes.js';
import { attachedContent } from './attachment.js';
import { referenceLink } from './references.js';

const LONGEST_TEXT = 4000;
const LONGEST_DATA = 120;

/** Renders a primitive's value according to its type: as Markdown, a link, code or plain text. */
export function primitive(node: InstanceNode | undefined, scope: Scope): Content {
  if (node?.value === undefined) return undefined;
  const value = writtenText(node) ?? JSON.stringify(node.value);
  const { type } = node;
  if (type.name === 'base64Binary') return attachedContent(node) || shortened(value, LONGEST_DATA, code, scope);
  if (type.name === 'markdown') return markdown(value, scope);
  if (type.isA('uri')) return address(value, node, scope);
  const isToken = type.isA('code') || type.isA('id') || type.name === 'boolean' || typeof node.value === 'object';
  return shortened(value, LONGEST_TEXT, isToken ? code : plain, scope);
}

/** A primitive's value as text. A decimal keeps the digits that it was written with, such as `1.50`. */
export function writtenText(node: InstanceNode | undefined): string | undefined {
  return typeof node?.value === 'number' ? textOfValue(node) : valueText(node);
}

function plain(value: string): Content {
  return value.includes('\n') ? html`<span class="resource-lines">${value}</span>` : value;
}

function address(value: string, node: InstanceNode, scope: Scope): Content {
  if (/^(#|[A-Z][A-Za-z]+\/)/.test(value)) return referenceLink(value, node, scope);
  const found = value.includes(':') && findLink(value, scope);
  if (found && (node.type.name === 'canonical' || node.name === 'profile')) return definitionLink(value, scope);
  if (found) return link(found.href, code(value));
  // Most URIs are only identifiers, so only a value of type `url` becomes a link.
  const href = node.type.name === 'url' ? resolveResourceLink(value, scope) : undefined;
  return shortened(value, LONGEST_TEXT, (shown) => link(href, code(shown)), scope);
}

function shortened(value: string, longest: number, show: (value: string) => Content, scope: Scope): Content {
  if (value.length <= longest) return show(value);
  return words(show(`${value.slice(0, longest)}…`), muted(instanceLabels(languageOf(scope)).characters(value.length)));
}

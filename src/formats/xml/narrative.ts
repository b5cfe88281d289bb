import { XmlElement, XmlText } from '@rgrove/parse-xml';
import { escapeAttribute, escapeText } from './escape.js';
import { localName } from './markup.js';
import { isDeclaration, namespaceAt, prefixOf, XHTML_NAMESPACE } from './namespaces.js';

/** A narrative's `div` as the string that JSON holds: as written, unless it uses prefixes or outer namespaces. */
export function narrativeString(div: XmlElement, text: string): string {
  const inheritsNamespace = div.attributes.xmlns === undefined && namespaceAt(div) === XHTML_NAMESPACE;
  if (inheritsNamespace || usesPrefixes(div)) return withoutPrefixes(div, '');
  // XML reads every line ending as a line feed.
  return text.slice(div.start, div.end).replace(/\r\n?/g, '\n');
}

function usesPrefixes({ name, attributes, children }: XmlElement): boolean {
  return (
    name.includes(':') ||
    Object.keys(attributes).some(needsDeclaration) ||
    children.some((child) => child instanceof XmlElement && usesPrefixes(child))
  );
}

function needsDeclaration(attribute: string): boolean {
  return attribute.includes(':') && !attribute.startsWith('xml:') && !isDeclaration(attribute);
}

function withoutPrefixes(element: XmlElement, outerNamespace: string): string {
  const namespace = namespaceAt(element);
  const attributes = new Map(namespace === outerNamespace ? [] : [['xmlns', namespace]]);
  for (const [name, value] of Object.entries(element.attributes)) {
    if (needsDeclaration(name)) attributes.set(`xmlns:${prefixOf(name)}`, namespaceAt(element, prefixOf(name)));
    if (!isDeclaration(name)) attributes.set(name, value);
  }
  const name = localName(element.name);
  const opening = name + [...attributes].map(([key, value]) => ` ${key}="${escapeAttribute(value)}"`).join('');
  const content = element.children.map((child) => {
    if (child instanceof XmlElement) return withoutPrefixes(child, namespace);
    return child instanceof XmlText ? escapeText(child.text) : '';
  });
  return content.length === 0 ? `<${opening}/>` : `<${opening}>${content.join('')}</${name}>`;
}

import type { XmlElement } from '@rgrove/parse-xml';

export const FHIR_NAMESPACE = 'http://hl7.org/fhir';
export const XHTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';

export function prefixOf(name: string): string {
  return name.slice(0, Math.max(0, name.indexOf(':')));
}

export function isDeclaration(attribute: string): boolean {
  return attribute === 'xmlns' || attribute.startsWith('xmlns:');
}

/** The namespace that a prefix stands for at an element; '' if none. */
export function namespaceAt(element: XmlElement, prefix = prefixOf(element.name)): string {
  const declaration = prefix ? `xmlns:${prefix}` : 'xmlns';
  for (let at: XmlElement['parent'] = element; at && 'attributes' in at; at = at.parent) {
    const namespace = at.attributes[declaration];
    if (namespace !== undefined) return namespace;
  }
  return '';
}

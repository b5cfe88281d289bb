import { Element, Text } from 'domhandler';
import { DomUtils } from 'htmlparser2';

export function element(name: string, attribs: Record<string, string>, text = ''): Element {
  const made = new Element(name, attribs);
  DomUtils.appendChild(made, new Text(text));
  return made;
}

export function hasClass({ attribs }: Element, name: string): boolean {
  return attribs.class?.split(/\s+/).includes(name) ?? false;
}

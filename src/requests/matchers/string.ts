import { InstanceNode } from '../../fhir/instance-node.js';
import type { PathItem } from '../../fhirpath/engine.js';
import { unescapeValue } from '../request.js';
import { textOf, type Matcher } from './matcher.js';

export const stringMatcher: Matcher = {
  modifiers: ['exact', 'contains'],
  compile(value, modifier) {
    const test = textTest(unescapeValue(value), modifier);
    return (item) => partsOf(item).some(test);
  },
};

/** By default the text starts with the value, whatever its case and accents. */
export function textTest(wanted: string, modifier?: string): (text: string) => boolean {
  if (modifier === 'exact') return (text) => text.normalize() === wanted.normalize();
  const folded = fold(wanted);
  return modifier === 'contains' ? (text) => fold(text).includes(folded) : (text) => fold(text).startsWith(folded);
}

function fold(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase().replace(/\s+/g, ' ');
}

/** A name or an address is searched by each of its texts, but not by its `use` or `period`. */
function partsOf(item: PathItem): string[] {
  const isComplex = item instanceof InstanceNode && item.type.kind !== 'primitive';
  const parts = isComplex ? item.children.filter(({ name, type }) => type.name === 'string' && name !== 'id') : [item];
  return parts.flatMap((part) => textOf(part) ?? []);
}

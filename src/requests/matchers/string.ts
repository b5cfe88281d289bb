import { doubleMetaphone } from 'double-metaphone';
import { InstanceNode } from '../../fhir/instance-node.js';
import type { PathItem } from '../../fhirpath/engine.js';
import { unescapeValue } from '../request.js';
import { textOf, type Matcher } from './matcher.js';

export const stringMatcher: Matcher = {
  modifiers: ['exact', 'contains'],
  compile(value, modifier) {
    const test = textTest(unescapeValue(value), modifier);
    return (item) =>
      partsOf(item)
        .flatMap((part) => textsOf(part, modifier))
        .some(test);
  },
};

/** Each word of the value must sound like a word of the name. FHIR leaves the method open; this is Double Metaphone. */
export const phoneticMatcher: Matcher = {
  modifiers: [],
  compile(value) {
    const wanted = soundsOf(unescapeValue(value));
    return (item) => {
      const sounds = partsOf(item).flatMap((part) => soundsOf(textOf(part) ?? '').flat());
      return wanted.length > 0 && wanted.every((word) => word.some((sound) => sounds.includes(sound)));
    };
  },
};

/** The phonetic codes of each word, and the word itself, so that words in non-Latin scripts can still match. */
function soundsOf(text: string): string[][] {
  const words = withoutPunctuation(text).split(' ').filter(Boolean);
  return words.map((word) => [word, ...doubleMetaphone(word).filter(Boolean)]);
}

/**
 * Without a modifier, a text matches if it starts with the value, ignoring case, accents and punctuation:
 * https://hl7.org/fhir/search.html#string
 */
export function textTest(wanted: string, modifier?: string): (text: string) => boolean {
  if (modifier === 'exact') return (text) => text.normalize() === wanted.normalize();
  // A value of nothing but punctuation would otherwise match every text.
  const normalise = withoutPunctuation(wanted) === '' ? folded : withoutPunctuation;
  const sought = normalise(wanted);
  return (text) => normalise(text)[modifier === 'contains' ? 'includes' : 'startsWith'](sought);
}

function folded(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase().replace(/\s+/g, ' ').trim();
}

/** Dashes become spaces, so that `Smith-Jones` matches `Smith Jones`. */
function withoutPunctuation(text: string): string {
  return folded(text.replace(/\p{Pd}/gu, ' ').replace(/\p{P}/gu, ''));
}

/** A name or an address is searched by each of its texts, but not by its `use` or `period`. */
function partsOf(item: PathItem): readonly PathItem[] {
  const isComplex = item instanceof InstanceNode && item.type.kind !== 'primitive';
  return isComplex ? item.children.filter(({ name, type }) => type.name === 'string' && name !== 'id') : [item];
}

/**
 * Any word of a family name can start a match, so `Quinones` finds `Carreno Quinones`:
 * https://hl7.org/fhir/search.html#string
 */
function textsOf(part: PathItem, modifier: string | undefined): string[] {
  const text = textOf(part);
  if (text === undefined) return [];
  if (modifier !== undefined || !(part instanceof InstanceNode) || part.name !== 'family') return [text];
  const words = text.split(/[\s\p{Pd}]+/u);
  return words.map((_, first) => words.slice(first).join(' '));
}

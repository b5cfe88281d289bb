import type { Editions } from '../../../terminology/code-systems.js';
import type { Concept, Designation } from '../../../terminology/concept.js';
import { designationIn } from '../../../terminology/displays.js';
import { sameLanguage } from '../../../terminology/language-tags.js';
import { quote } from '../../../issues/wording.js';
import { namesOf, systemLabel } from './advice.js';

export interface DisplayFault {
  message: string;
  /** The display to use instead. */
  expected: string;
  /** It is one of the code's names, but a former one, or not in the language of the resource. */
  isMinor?: true;
}

/** Recorded answers hold only the displays that were asked about. */
export function isDisplayUndecided(display: string, { designations, wrongDisplays }: Concept): boolean {
  if (wrongDisplays === undefined || wrongDisplays.includes(display)) return false;
  return !designations.some(({ value }) => value.toLowerCase() === display.toLowerCase());
}

/** Case does not matter in a display. `language` is that of the resource, if it states one. */
export function displayFault(
  display: string,
  concept: Concept,
  editions: Editions,
  language?: string,
): DisplayFault | undefined {
  if (display === concept.display || concept.display === undefined || isDisplayUndecided(display, concept))
    return undefined;
  const folded = display.toLowerCase();
  const expected = designationIn(concept.designations, language) ?? concept.display;
  const names = allNames(concept, editions, folded);
  const matches = names.filter(({ value }) => value.toLowerCase() === folded);
  const subject = `The display ${quote(display)}`;
  if (matches.length > 0) {
    if (matches.every(({ inactive }) => inactive)) {
      const message = `${subject} is no longer a name of ${quote(concept.code)}. Use ${quote(expected)}.`;
      return { message, expected, isMinor: true };
    }
    const foreign = matches.every((name) => isForeign(name, concept, language)) ? matches[0]?.language : undefined;
    if (foreign === undefined) return undefined;
    const message = `${subject} is in ${quote(foreign)}, but the resource's language is ${quote(language)}. Use ${quote(expected)}.`;
    return { message, expected, isMinor: true };
  }
  const [{ concepts, hasAllDisplays }] = editions;
  const other = concepts.find((candidate) => candidate.display?.toLowerCase() === folded);
  if (!hasAllDisplays && !other && !concept.wrongDisplays?.includes(display)) return undefined;
  const squeezed = (text: string): string => text.replace(/\s+/g, '').toLowerCase();
  const detail = names.some(({ value }) => squeezed(value) === squeezed(display))
    ? ' It differs only in white space.'
    : (other && ` It is the name of ${quote(other.code)}.`) || '';
  const message = `${subject} is wrong for ${quote(concept.code)} in ${systemLabel(editions[0])}, which is called ${namesOf(names.filter(({ inactive }) => !inactive))}.${detail}`;
  return { message: `${message} Put your own words in \`text\`.`, expected };
}

/** Older editions are read only if the newest does not have the name, since a browser must download them. */
function allNames(concept: Concept, editions: Editions, folded: string): readonly Designation[] {
  if (concept.designations.some(({ value }) => value.toLowerCase() === folded)) return concept.designations;
  return editions.flatMap((edition) => {
    const found = edition.lookup(concept.code);
    return found.answer === 'yes' ? found.concept.designations : [];
  });
}

function isForeign(name: Designation, concept: Concept, language: string | undefined): boolean {
  if (language === undefined || name.language === undefined || name.value === concept.display) return false;
  return !sameLanguage(name.language, language);
}

import type { Designation } from './concept.js';
import { sameLanguage } from './language-tags.js';

/** A concept's name for exactly this language tag if there is one, else for another tag of the same language. */
export function designationIn(designations: readonly Designation[], language: string | undefined): string | undefined {
  if (language === undefined) return undefined;
  // An unlabelled display is English by custom, and English designations beside it are only synonyms.
  if (sameLanguage(language, 'en') && designations[0]?.language === undefined) return undefined;
  const related = designations.filter(
    (one) => typeof one.language === 'string' && sameLanguage(one.language, language),
  );
  return (related.find((one) => one.language?.toLowerCase() === language.toLowerCase()) ?? related[0])?.value;
}

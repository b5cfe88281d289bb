import { parse } from 'bcp-47';
import { iso6392 } from 'iso-639-2/2.js';
import { unknown } from './answer.js';
import { newConcept, type Lookup } from './concept.js';
import { isCountry } from './iso-codes.js';

/** Subtags that IANA's registry has beyond today's ISO lists: superseded, reserved, or for private use. */
const OTHER_LANGUAGES = /^(bh|in|iw|ji|jw|mo|sh|q[a-t][a-z])$/;
const OTHER_REGIONS = /^(\d{3}|A[ACN]|BU|C[PQS]|D[DG]|E[AUZ]|FX|IC|NT|Q[M-Z]|SU|T[AP]|UN|X[A-Z]|Y[DU]|Z[RZ])$/;

/** Checks a language tag (RFC 5646, section 2.2.9) by its grammar, its language and its region. */
export function lookupLanguageTag(tag: string): Lookup {
  const parsed = parse(tag, { normalize: false });
  if (!parsed) {
    const hyphenated = tag.replaceAll('_', '-');
    const mended = hyphenated !== tag && lookupLanguageTag(hyphenated).answer === 'yes';
    return {
      answer: 'no',
      reason: 'a language tag has the form `en` or `en-US`',
      suggestion: mended ? hyphenated : undefined,
    };
  }
  const found: Lookup = { answer: 'yes', concept: newConcept(tag) };
  if (!('language' in parsed)) return found;
  const { language, region } = parsed;
  const area = region?.toUpperCase();
  if (area && !isCountry(area) && !OTHER_REGIONS.test(area)) {
    const suggestion = area === 'UK' ? tag.replace(/-uk\b/i, '-GB') : undefined;
    return { answer: 'no', reason: `\`${region}\` is not a country or region code`, suggestion };
  }
  return judgeLanguage(language.toLowerCase(), tag.slice(language.length)) ?? found;
}

function judgeLanguage(language: string, remainder: string): Lookup | undefined {
  if (OTHER_LANGUAGES.test(language)) return undefined;
  // A name serves only to suggest a code, and may itself be another language's code, as Ga's is that of Irish.
  const entry =
    iso6392.find(({ iso6391, iso6392B, iso6392T }) => [iso6391, iso6392B, iso6392T].includes(language)) ??
    iso6392.find(({ name }) => name.toLowerCase().split('; ').includes(language));
  const shortest = entry?.iso6391 ?? entry?.iso6392B;
  if (shortest === language) return undefined;
  const isCode = language === entry?.iso6392B || language === entry?.iso6392T;
  if (language.length === 3 && !isCode) {
    return unknown(
      `\`${language}\` is not in ISO 639-1 or 639-2, and the other language lists are not available offline`,
    );
  }
  const reason = isCode
    ? 'a language that has a two-letter code must use it'
    : `\`${language}\` is not a language code`;
  return { answer: 'no', reason, suggestion: shortest && shortest + remainder };
}

/** Whether two tags have the same primary language, as `en`, `en-US` and `en-GB` do. */
export function sameLanguage(a: string, b: string): boolean {
  return primarySubtag(a) === primarySubtag(b);
}

function primarySubtag(tag: string): string | undefined {
  return tag.toLowerCase().split('-', 1)[0];
}

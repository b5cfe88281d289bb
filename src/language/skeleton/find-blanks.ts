import type { Range } from '../../issues/issue.js';

/** Whole strings are matched too, so that nothing inside one is taken for a blank. */
const JSON_TOKEN = /"(?:[^"\\\n]|\\.)*"|\bnull\b/g;
const XML_TOKEN = /(?<==)""|<div [^<>]*><\/div>/g;
const EMPTY_NARRATIVE = /^"?<div [^<>]*>(?=<\/div>"?$)/;

/** For each blank of a text, what typing should replace: the nothing between two quotes, or the word `null`. */
export function findBlanks(text: string): Range[] {
  const tokens = text.matchAll(text.trimStart().startsWith('<') ? XML_TOKEN : JSON_TOKEN);
  return [...tokens].flatMap(({ 0: token, index: start }) => {
    if (token === 'null') return { start, end: start + token.length };
    const opening = token === '""' ? '"' : EMPTY_NARRATIVE.exec(token)?.[0];
    return opening ? { start: start + opening.length, end: start + opening.length } : [];
  });
}

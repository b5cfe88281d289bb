import type { Range, Repair } from '../../issues/issue.js';
import { JSON_NUMBER } from '../exact-number.js';
import { quoted, replacing } from '../text-edits.js';

/** Anything written without quotes: a number, a constant, or a mistake. */
export const WORD = /[\p{L}\p{N}_$.+…-]{1,2000}/uy;

export const CONSTANTS = new Map([
  ['true', 'true'],
  ['false', 'false'],
  ['null', 'null'],
  ['none', 'null'],
]);

export function isJsonLiteral(word: string): boolean {
  return CONSTANTS.get(word) === word || JSON_NUMBER.test(word);
}

/** Why a word cannot stand where a name or a value is expected. */
export function wordFault(word: string, range: Range, isName: boolean): { message: string; repair?: Repair } {
  const found = quoted(word);
  if (/^(?:\.\.+|…)$/.test(word)) {
    return { message: `Found ${found}, which marks something left out of an example. Remove it, or fill in the rest.` };
  }
  if (isName) {
    const hint = /^\d+$/.test(word) ? ' A decimal is written with a point, not a comma.' : '';
    return { message: `Expected a property name in double quotes, but found ${found}.${hint}` };
  }
  if (/^[+-]?(?:NaN|Inf(?:inity)?|undefined)$/i.test(word)) {
    return { message: `JSON has no ${found}. Where there is no value, leave the property out.` };
  }
  const number = word
    .replace(/^\+/, '')
    .replace(/^(-?)0+(?=\d)/, '$1')
    .replace(/^(-?)\./, '$10.')
    .replace(/\.$/, '');
  if (JSON_NUMBER.test(number)) {
    return {
      message: `${found} is not a JSON number, which has no plus sign or leading zero, and a digit on each side of its point. Write \`${number}\`, or put it in quotes if it is text.`,
      repair: { title: `Write \`${number}\``, edits: [replacing(range, number)] },
    };
  }
  return {
    message: `Expected a JSON value, but found ${found}. Text, codes and dates go in double quotes.`,
    repair: { title: `Put ${found} in quotes`, edits: [replacing(range, `"${word}"`)] },
  };
}

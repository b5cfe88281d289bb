import { FORMAT } from '../../issues/rules/formats.js';
import type { NearMiss } from '../near-misses.js';
import { codePointName, quoted } from '../text-edits.js';

export const TRAILING_COMMA: NearMiss = {
  rule: FORMAT.trailingComma,
  message: () => 'Found a trailing comma. JSON allows no comma after the last item of an object or array; remove it.',
  repairTitle: 'Remove trailing commas',
};

export const MISSING_COMMA: NearMiss = {
  rule: FORMAT.missingComma,
  message: () => 'A comma is missing after this value. JSON needs one between the items of an object or array.',
  repairTitle: 'Add missing commas',
};

export const COMMENT: NearMiss = {
  rule: FORMAT.comment,
  message: () => 'Found a comment, which JSON does not allow. Remove it.',
  repairTitle: 'Remove the comments',
};

export const SINGLE_QUOTES: NearMiss = {
  rule: FORMAT.singleQuotes,
  message: () => 'Found a string in single quotes, as in JavaScript or Python. JSON needs double quotes (`"`).',
  repairTitle: 'Use double quotes',
};

export const UNQUOTED_NAME: NearMiss = {
  rule: FORMAT.unquotedName,
  message: (found) => `The property name ${quoted(found)} has no quotes. JSON needs double quotes around every name.`,
  repairTitle: 'Put the property names in quotes',
};

export const FOREIGN_LITERAL: NearMiss = {
  rule: FORMAT.literal,
  message: (found) => `Found ${quoted(found)}, but JSON spells its constants \`true\`, \`false\` and \`null\`.`,
  repairTitle: 'Use JSON’s spelling',
};

export const CONTROL_CHARACTER: NearMiss = {
  rule: FORMAT.escape,
  message: (found) => {
    const what = /[\r\n]/.test(found)
      ? 'a line break'
      : found === '\t'
        ? 'a tab'
        : `the character ${codePointName(found)}`;
    return `This string holds ${what}, which JSON allows only as an escape. Write \`${escapeControl(found)}\`.`;
  },
  repairTitle: 'Escape the line breaks and control characters',
};

export const UNKNOWN_ESCAPE: NearMiss = {
  rule: FORMAT.escape,
  message: (found) => `JSON has no escape ${quoted(found)}. Write a backslash as \`\\\\\`, and an apostrophe as it is.`,
  repairTitle: 'Mend the backslashes',
};

export function escapeControl(found: string): string {
  return JSON.stringify(found.replace('\r\n', '\n')).slice(1, -1);
}

import { FORMAT } from '../../issues/rules/formats.js';
import type { SyntaxProblem } from '../document.js';
import { CURLY_QUOTES, NearMisses, SPECIAL_SPACE, SPECIAL_SPACES, type NearMiss } from '../near-misses.js';
import type { SourceText } from '../source-text.js';
import { quoted, replacing } from '../text-edits.js';
import { allMarkup, attributesOf, type Markup } from './markup.js';

/** The HTML entities that are most common in narratives. */
const HTML_ENTITIES = new Map(
  Object.entries({
    ...{ nbsp: '\u00A0', copy: '©', reg: '®', trade: '™', deg: '°', micro: 'µ', plusmn: '±', times: '×', middot: '·' },
    ...{
      ndash: '–',
      mdash: '—',
      hellip: '…',
      bull: '•',
      lsquo: '‘',
      rsquo: '’',
      ldquo: '“',
      rdquo: '”',
      le: '≤',
      ge: '≥',
    },
    ...{
      aacute: 'á',
      eacute: 'é',
      iacute: 'í',
      oacute: 'ó',
      uacute: 'ú',
      ntilde: 'ñ',
      auml: 'ä',
      ouml: 'ö',
      uuml: 'ü',
    },
  }),
);

const HTML_ENTITY: NearMiss = {
  rule: FORMAT.escape,
  message: (found) =>
    `${quoted(found)} is an HTML entity, which XML does not know. Write the character itself, or its number.`,
  repairTitle: 'Replace the HTML entities with character numbers',
};

const BARE_CHARACTER: NearMiss = {
  rule: FORMAT.escape,
  message: (found) => `In XML, \`${found}\` must be escaped here. Write \`${found === '&' ? '&amp;' : '&lt;'}\`.`,
  repairTitle: 'Escape `&` and `<`',
};

const LATE_DECLARATION: NearMiss = {
  rule: FORMAT.surroundingText,
  message: () => 'White space stands before the XML declaration, which must be the very first thing in the document.',
  repairTitle: 'Remove the space before the declaration',
};

/** An attribute's value in any kind of quotes, closed by the first one that the rest of a tag follows; or the tag's end. */
const ANY_VALUE =
  /=\s*(?:"[^"]*"|'[^']*'|["“”„][^=]*?["“”]|[‘’][^=]*?[‘’]|[“”„][^"“”]*["“”])(?=\s*[/?]?>|\s+[\w:]+=)|>/g;
const SPECIAL_RUN = new RegExp(`"[^"]*"|'[^']*'|([${SPECIAL_SPACES}][ ${SPECIAL_SPACES}]*)`, 'g');
const BLANK = new RegExp(`^[\\s${SPECIAL_SPACES}]*$`);
const ANGLE_OR_AMPERSAND = /<|&(?:(#?\w{1,32});)?/g;

/** Mends the slips that leave no doubt about what was meant, adding a problem for each kind. */
export function mendXml(source: SourceText, problems: SyntaxProblem[]): SourceText {
  // Quotes come first, because they decide where each tag ends.
  for (const find of [findCurlyQuotes, findOtherSlips]) {
    const misses = new NearMisses(source);
    find(source.text, misses);
    problems.push(...misses.problems());
    source = source.mended(misses.edits);
  }
  return source;
}

function findCurlyQuotes(text: string, misses: NearMisses): void {
  for (const { 0: tag, index: tagStart } of text.matchAll(/<[?\w][^<]*/g)) {
    if (!/[“”„‘’]/.test(tag)) continue;
    for (const { 0: found, index } of tag.matchAll(ANY_VALUE)) {
      if (found === '>') break;
      for (const at of [index + found.search(/[^=\s]/), index + found.length - 1]) {
        const start = tagStart + at;
        if (!`"'`.includes(tag.charAt(at))) misses.add(CURLY_QUOTES, { start, end: start + 1, text: '"' });
      }
    }
  }
}

function findOtherSlips(text: string, misses: NearMisses): void {
  let done = 0;
  for (const tag of allMarkup(text)) {
    if (misses.isFull) return;
    if (done === 0 && tag.start > 0 && text.startsWith('<?xml ', tag.start) && BLANK.test(text.slice(0, tag.start))) {
      misses.add(LATE_DECLARATION, { start: 0, end: tag.start, text: '' });
    } else {
      checkText(text, done, tag.start, misses);
    }
    if (tag.kind !== 'other' || tag.name === '<?') checkTag(text, tag, misses);
    done = tag.end;
  }
  checkText(text, done, text.length, misses);
}

function checkText(text: string, start: number, end: number, misses: NearMisses): void {
  const part = text.slice(start, end);
  // Indentation has a line break or stands outside the root; a no-break space between words is content.
  const isIndentation = BLANK.test(part) && (part.includes('\n') || start === 0 || end === text.length);
  if (isIndentation) findSpecialSpaces(part, start, misses);
  else findBareCharacters(part, start, misses);
}

function checkTag(text: string, tag: Markup, misses: NearMisses): void {
  if (tag.kind === 'open' && tag.name === '' && tag.end < text.trimEnd().length) {
    if (/[ =]/.test(text.charAt(tag.start + 1))) findBareCharacters('<', tag.start, misses);
    return;
  }
  if (!tag.isWhole) return;
  findSpecialSpaces(text.slice(tag.start, tag.end), tag.start, misses);
  if (tag.kind === 'other') return;
  for (const { value } of attributesOf(text, tag))
    findBareCharacters(text.slice(value.start, value.end), value.start, misses);
}

function findSpecialSpaces(part: string, offset: number, misses: NearMisses): void {
  for (const { 1: run, index } of part.matchAll(SPECIAL_RUN)) {
    const start = offset + index;
    if (run) misses.add(SPECIAL_SPACE, { start, end: start + run.length, text: ' '.repeat(run.length) });
  }
}

function findBareCharacters(part: string, offset: number, misses: NearMisses): void {
  for (const { 0: found, 1: name, index } of part.matchAll(ANGLE_OR_AMPERSAND)) {
    const range = { start: offset + index, end: offset + index + found.length };
    const character = name === undefined ? undefined : HTML_ENTITIES.get(name);
    if (character) misses.add(HTML_ENTITY, replacing(range, `&#${character.codePointAt(0)};`));
    else if (name === undefined) misses.add(BARE_CHARACTER, replacing(range, found === '&' ? '&amp;' : '&lt;'));
  }
}

// The IG Publisher's marks around a testable statement in Markdown: `§id^actors^categories:text§`, or `§§` for blocks.
import { placeholder } from './placeholder.js';

/** On a line of its own, it asks for a table of all of a guide's statements. */
export const STATEMENT_TABLE = '§§§';

const CODE = /^[ \t]*(?<fence>`{3,}|~{3,})[^]*?^[ \t]*\k<fence>|(?<ticks>`+)[^\n]*?\k<ticks>/;
const HEAD = String.raw`([A-Za-z][\w.-]*)\??(?:\^[\w,.-]*)*:`;
/** A law's sections are cited with the same sign, but have a number after it. */
const SENTENCE = String.raw`§(?:${HEAD}|(?=\p{L}[^§\n]*\b(?:SHALL|SHOULD|MAY)\b))([^§\n]+)§`;
const BLOCK = String.raw`^[ \t]*§§(?:${HEAD}[^^\n]*\^?(.*)|(§?)[ \t]*)$`;
const MARKS = new RegExp([CODE.source, SENTENCE, BLOCK].join('|'), 'gmu');

/** Each statement keeps its text, and shows its id, which is its anchor too. */
export function withStatementsMarked(markdown: string, onTable: () => void): string {
  if (!markdown.includes('§')) return markdown;
  return markdown.replace(MARKS, (written, fence, ticks, ...parts: (string | undefined)[]) => {
    if (fence ?? ticks) return written;
    const [id, text, blockId, title = '', isTable] = parts;
    if (isTable) onTable();
    if (text !== undefined) return id ? `${text}${label(id)}` : text;
    return blockId ? `${title}${label(blockId)}\n` : isTable ? placeholder(STATEMENT_TABLE) : '';
  });
}

function label(id: string): string {
  return `<sup id="${id}">§${id}</sup>`;
}

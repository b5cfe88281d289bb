import type { Range, TextEdit } from '../issues/issue.js';

export function replacing({ start, end }: Range, text: string): TextEdit {
  return { start, end, text };
}

export function inserting(offset: number, text: string): TextEdit {
  return { start: offset, end: offset, text };
}

export function inTextOrder(edits: readonly TextEdit[]): TextEdit[] {
  return edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
}

/** The edits must not overlap; all their offsets are into `text`. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = '';
  let done = 0;
  for (const edit of inTextOrder(edits)) {
    result += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}

export function isSpace(code: number): boolean {
  return code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09;
}

/** The first offset from `offset` on that is not JSON's or XML's white space. */
export function skipSpace(text: string, offset: number): number {
  while (isSpace(text.charCodeAt(offset))) offset++;
  return offset;
}

/** The start of the white space that ends at `offset`. */
export function skipSpaceBack(text: string, offset: number): number {
  while (isSpace(text.charCodeAt(offset - 1))) offset--;
  return offset;
}

/** What a sticky pattern matches at an offset. */
export function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/** The rest of the line at an offset, kept short, and never empty while there is text to underline. */
export function lineFrom(text: string, start: number): Range {
  const length = matchAt(/[^\r\n]{1,80}/y, text, start)?.length ?? 1;
  return { start: Math.max(0, Math.min(start, text.length - 1)), end: Math.min(start + length, text.length) };
}

/** Users' text, shortened to stand in a message, with its control characters made visible. */
export function quoted(text: string): string {
  const shown = text
    .slice(0, 200)
    .trim()
    .replace(/\s+/g, ' ')
    .replaceAll('`', "'")
    .replace(/\p{Cc}/gu, (control) => `<${codePointName(control)}>`);
  return `\`${shown.length > 60 ? `${shown.slice(0, 59)}…` : shown}\``;
}

export function codePointName(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}

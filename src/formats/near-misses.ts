import type { JsonPointer } from '../fhir/types.js';
import type { Range, TextEdit } from '../issues/issue.js';
import type { Rule } from '../issues/rule.js';
import { FORMAT } from '../issues/rules/formats.js';
import type { SyntaxProblem } from './document.js';
import type { SourceText } from './source-text.js';
import { codePointName } from './text-edits.js';

/** A syntax mistake whose meaning is clear, so that the text can be repaired and the reading can go on. */
export interface NearMiss {
  rule: Rule;
  message(found: string): string;
  repairTitle: string;
}

/** Spaces that word processors and web pages put in, and that neither JSON nor XML counts as white space. */
export const SPECIAL_SPACES = '\\u00A0\\u1680\\u2000-\\u200B\\u2028\\u2029\\u202F\\u205F\\u2060\\u3000\\uFEFF';

export const SPECIAL_SPACE: NearMiss = {
  rule: FORMAT.specialSpace,
  message: (found) =>
    `Found ${found.startsWith('\u00A0') ? 'a no-break space' : 'an invisible or special space'} (${codePointName(found)}), ` +
    'as word processors and web pages leave behind. Only plain spaces, tabs and line breaks may stand here; replace it.',
  repairTitle: 'Replace the special spaces with plain ones',
};

export const CURLY_QUOTES: NearMiss = {
  rule: FORMAT.curlyQuotes,
  message: (found) =>
    `Found the curly quote \`${found.charAt(0)}\`, as a word processor writes it. Replace it with the straight quote \`"\`.`,
  repairTitle: 'Straighten the quotes',
};

/** A text with more mistakes than this is not repaired, since that would only use up memory. */
const MOST_MENDED = 500_000;
const LINES_NAMED = 5;

interface Occurrences {
  edits: TextEdit[];
  first: Range;
  pointer: JsonPointer | undefined;
}

/** Gathers near misses by kind: a habit, such as curly quotes throughout, is one problem with one repair. */
export class NearMisses {
  private readonly kinds = new Map<NearMiss, Occurrences>();
  private count = 0;

  constructor(
    private readonly source: SourceText,
    private readonly pointerHere?: () => JsonPointer,
  ) {}

  get isFull(): boolean {
    return this.count >= MOST_MENDED;
  }

  get edits(): TextEdit[] {
    return [...this.kinds.values()].flatMap(({ edits }) => edits);
  }

  add(kind: NearMiss, edit: TextEdit, shown: Range = edit): void {
    if (this.isFull) return;
    this.count++;
    const known = this.kinds.get(kind);
    if (known) known.edits.push(edit);
    else this.kinds.set(kind, { edits: [edit], first: shown, pointer: this.pointerHere?.() });
  }

  problems(): SyntaxProblem[] {
    return [...this.kinds].map(([kind, { edits, first, pointer }]) => {
      const message = kind.message(this.source.text.slice(first.start, first.end)) + this.otherLines(edits);
      const repair = { title: kind.repairTitle, edits };
      return this.source.problem(kind.rule, message, first, { repair, ...(pointer && { pointer }) });
    });
  }

  private otherLines(edits: TextEdit[]): string {
    const lines = new Set<number>();
    for (const { start } of edits) if (lines.add(this.source.position(start).line).size > LINES_NAMED + 1) break;
    const others = [...lines].slice(1);
    if (others.length === 0) return '';
    const more = others.length > LINES_NAMED ? ' and more' : '';
    return ` The same is on line${others.length > 1 ? 's' : ''} ${others.slice(0, LINES_NAMED).join(', ')}${more}.`;
  }
}

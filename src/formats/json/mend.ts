import { LIMITS } from '../../fhir/limits.js';
import type { Range, Repair, TextEdit } from '../../issues/issue.js';
import type { Rule } from '../../issues/rule.js';
import { FORMAT } from '../../issues/rules/formats.js';
import type { SyntaxProblem } from '../document.js';
import { TOO_DEEP } from '../limit-messages.js';
import { NearMisses, SPECIAL_SPACE, SPECIAL_SPACES } from '../near-misses.js';
import type { SourceText } from '../source-text.js';
import { codePointName, inserting, lineFrom, matchAt, quoted, replacing } from '../text-edits.js';
import { skipSpace, skipSpaceBack } from '../text-edits.js';
import { ALL_QUOTES, scanString } from './mend-string.js';
import { CONSTANTS, isJsonLiteral, WORD, wordFault } from './mend-word.js';
import { runOfResources } from './several-resources.js';
import { COMMENT, FOREIGN_LITERAL, MISSING_COMMA, TRAILING_COMMA, UNQUOTED_NAME } from './slips.js';

interface Open {
  start: number;
  closer: '}' | ']';
  /** The member being read, once it is known. */
  step?: string | number;
}

/** Thrown to leave the recursive parser with a fatal problem. */
class Stop {
  constructor(readonly problem: SyntaxProblem | undefined) {}
}

const SPECIAL_RUN = new RegExp(`[${SPECIAL_SPACES}][ ${SPECIAL_SPACES}]*`, 'y');
const COMMENT_TEXT = /\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)/y;
const PLACEHOLDER = /\{\{[^{}"\n]{1,80}\}\}|\$\{[^{}"\n]{1,80}\}|<[\w -]{1,80}>/y;

/** Says why text is not JSON. Unless a problem is fatal, the edits make it JSON. */
export function mendJson(source: SourceText): { edits: TextEdit[]; problems: SyntaxProblem[] } {
  const mender = new JsonMender(source);
  const fatal: SyntaxProblem[] = [];
  try {
    mender.readDocument();
  } catch (error) {
    if (!(error instanceof Stop)) throw error;
    if (error.problem) fatal.push(error.problem);
  }
  return { edits: mender.misses.edits, problems: [...mender.misses.problems(), ...fatal] };
}

class JsonMender {
  readonly misses: NearMisses;
  private readonly text: string;
  private readonly open: Open[] = [];
  private at = 0;
  /** The end of the last whole value or opening bracket: what a cut-off text can be closed after. */
  private sound = 0;

  constructor(private readonly source: SourceText) {
    this.text = source.text;
    this.misses = new NearMisses(source, () => this.open.flatMap(({ step }) => step ?? []));
  }

  readDocument(): void {
    const documents: Range[] = [];
    do {
      if (documents.length > 0 && this.peek() === ',') this.at++;
      this.peek();
      const start = this.at;
      this.readValue();
      documents.push({ start, end: this.at });
    } while (this.peek() === '{' || matchAt(/,\s*\{/y, this.text, this.at));
    if (documents.length > 1) throw new Stop(runOfResources(this.source, documents));
    if (this.at < this.text.length) this.failAfterEnd(documents[0]?.start ?? 0);
  }

  /** The next character that is not white space or a comment, or '' at the end. */
  private peek(): string {
    for (;;) {
      if (this.misses.isFull) throw new Stop(undefined);
      const start = (this.at = skipSpace(this.text, this.at));
      const next = this.text.charAt(start);
      const skipped =
        next === '/' || next > '~' ? matchAt(next === '/' ? COMMENT_TEXT : SPECIAL_RUN, this.text, start) : '';
      if (!skipped) return next;
      const range = { start, end: (this.at += skipped.length) };
      if (next !== '/') this.misses.add(SPECIAL_SPACE, replacing(range, ' '.repeat(skipped.length)));
      else this.misses.add(COMMENT, { start: skipSpaceBack(this.text, start), end: range.end, text: '' }, range);
    }
  }

  private readValue(): void {
    const next = this.peek();
    const placeholder =
      next === '{' || next === '$' || next === '<' ? matchAt(PLACEHOLDER, this.text, this.at) : undefined;
    if (placeholder) this.failAtPlaceholder(placeholder);
    if (next === '{' || next === '[') this.readContainer(next === '{' ? '}' : ']');
    else if (next && ALL_QUOTES.includes(next)) this.readString(false);
    else this.readLiteral();
    this.sound = this.at;
  }

  private readContainer(closer: Open['closer']): void {
    const container: Open = { start: this.at, closer };
    if (this.open.push(container) > LIMITS.nestingDepth) this.fail(FORMAT.tooDeep, TOO_DEEP, this.here());
    this.sound = ++this.at;
    for (let index = 0; !this.closes(container); index++) {
      container.step = closer === ']' ? index : this.readName();
      this.readValue();
      container.step = undefined;
      this.readSeparator(closer);
    }
    this.open.pop();
    this.at++;
  }

  private closes({ start, closer }: Open): boolean {
    const next = this.peek();
    if (next !== '}' && next !== ']') return false;
    if (next === closer) return true;
    const opened = `the ${closer === '}' ? 'object' : 'array'} opened on line ${this.source.position(start).line}`;
    const isSwapped = this.bracketBalance() === 0;
    const repair = isSwapped
      ? { title: `Change it to \`${closer}\``, edits: [replacing(this.here(), closer)] }
      : this.bracketBalance() > 0
        ? { title: `Add \`${closer}\``, edits: [inserting(this.sound, closer)] }
        : { title: `Remove \`${next}\``, edits: [replacing(this.here(), '')] };
    return this.fail(
      FORMAT.jsonSyntax,
      `Found \`${next}\`, but ${opened} needs \`${closer}\` first.`,
      this.here(),
      repair,
    );
  }

  /** Brackets opened less brackets closed in the whole text, which hints at whether one is missing or extra. */
  private bracketBalance(): number {
    let balance = 0;
    for (const [bracket] of this.text.matchAll(/[{}[\]]/g)) balance += '{['.includes(bracket) ? 1 : -1;
    return balance;
  }

  private readSeparator(closer: string): void {
    const end = this.at;
    const next = this.peek();
    if (next === ',') {
      const comma = this.here();
      this.at++;
      if (this.peek() === closer) this.misses.add(TRAILING_COMMA, replacing(comma, ''));
    } else if (next !== '}' && next !== ']') {
      const startsItem = next && `${ALL_QUOTES}${closer === ']' ? '{[' : ''}`.includes(next);
      if (!startsItem) this.failUnexpected(`\`,\` or \`${closer}\``);
      this.misses.add(MISSING_COMMA, inserting(end, ','), { start: end - 1, end });
    }
  }

  private readName(): string {
    const next = this.peek();
    const start = this.at;
    const isQuoted = next !== '' && ALL_QUOTES.includes(next);
    if (isQuoted) this.readString(true);
    else this.readBareName();
    const end = this.at;
    if (this.peek() !== ':') this.failUnexpected(`\`:\` after the name ${quoted(this.text.slice(start, end))}`);
    this.at++;
    return isQuoted ? this.text.slice(start + 1, end - 1) : this.text.slice(start, end);
  }

  private readBareName(): void {
    const [word, range] = this.readWord('a property name in double quotes');
    if (matchAt(/\s*:/y, this.text, this.at) === undefined) this.failAtWord(word, range, true);
    this.misses.add(UNQUOTED_NAME, replacing(range, `"${word}"`));
  }

  private readLiteral(): void {
    const [word, range] = this.readWord('a value');
    if (isJsonLiteral(word)) return;
    const constant = CONSTANTS.get(word.toLowerCase()) ?? this.failAtWord(word, range, false);
    this.misses.add(FOREIGN_LITERAL, replacing(range, constant));
  }

  private readWord(expected: string): [string, Range] {
    const start = this.at;
    const word = matchAt(WORD, this.text, start) ?? this.failUnexpected(expected);
    this.at += word.length;
    if (skipSpace(this.text, this.at) >= this.text.length) this.failCutOff();
    return [word, { start, end: this.at }];
  }

  private readString(isName: boolean): void {
    const scan = scanString(this.text, this.at, isName, this.misses);
    if (scan === 'cut-off') this.failCutOff();
    if (!('end' in scan)) this.fail(FORMAT.jsonSyntax, scan.message, scan.range, scan);
    this.at = scan.end;
  }

  private here(): Range {
    return { start: this.at, end: this.at + 1 };
  }

  private failAtWord(word: string, range: Range, isName: boolean): never {
    const { message, repair } = wordFault(word, range, isName);
    this.fail(FORMAT.jsonSyntax, message, range, repair);
  }

  private failAtPlaceholder(found: string): never {
    const message = `${quoted(found)} is a template's placeholder, not a JSON value. Put a value in its place.`;
    this.fail(FORMAT.jsonSyntax, message, { start: this.at, end: this.at + found.length });
  }

  private failUnexpected(expected: string): never {
    if (this.at >= this.text.length) this.failCutOff();
    const found = matchAt(WORD, this.text, this.at) ?? this.text.charAt(this.at);
    const shown = /\p{C}/u.test(found) ? `the character ${codePointName(found)}` : quoted(found);
    const isExtraComma = found === ',' && /[,{[]/.test(this.text.charAt(skipSpaceBack(this.text, this.at) - 1));
    const repair = isExtraComma ? { title: 'Remove the comma', edits: [replacing(this.here(), '')] } : undefined;
    const range = { start: this.at, end: this.at + found.length };
    this.fail(FORMAT.jsonSyntax, `Expected ${expected} in the JSON, but found ${shown}.`, range, repair);
  }

  private failCutOff(): never {
    const end = skipSpaceBack(this.text, this.text.length);
    const range = { start: Math.max(0, end - 1), end };
    const innermost = this.open.at(-1);
    if (!innermost) this.fail(FORMAT.cutOff, 'The text ends before any JSON value is complete.', range);
    const closers = this.open.map(({ closer }) => closer).reverse();
    const message =
      `The JSON is cut off: it ends while the \`${this.text[innermost.start]}\` on line ${this.source.position(innermost.start).line} is still open. ` +
      `Copy the whole resource again, or add the missing ${quoted(closers.join(''))}.`;
    const closing = closers.map((closer, index) => `\n${'  '.repeat(closers.length - index - 1)}${closer}`).join('');
    const dropsText = /[^\s,]/.test(this.text.slice(this.sound));
    const title = dropsText ? 'Drop the unfinished item and close the brackets' : 'Close the brackets';
    this.fail(FORMAT.cutOff, message, range, { title, edits: [{ start: this.sound, end, text: closing }] });
  }

  private failAfterEnd(start: number): never {
    const { text, at } = this;
    if (text[at] === ':' && text[start] === '"') {
      const message = 'The JSON starts with a property, so its beginning is cut off. A resource starts with `{`.';
      const edits = [inserting(start, '{\n'), ...(this.bracketBalance() === 0 ? [inserting(text.length, '\n}')] : [])];
      this.fail(FORMAT.cutOff, message, { start, end: this.sound }, { title: 'Add the missing brace', edits });
    }
    const range = lineFrom(text, at);
    const message = `The JSON ends on line ${this.source.position(this.sound - 1).line}, but ${quoted(text.slice(at, range.end))} follows it. Remove that, or a closing bracket that comes too early.`;
    // Anything with a quote in it may be the rest of the resource, which a repair must not throw away.
    const edits = [{ start: this.sound, end: text.length, text: '\n' }];
    const repair = text.includes('"', at) ? undefined : { title: 'Remove the text after the resource', edits };
    this.fail(FORMAT.jsonSyntax, message, range, repair);
  }

  private fail(rule: Rule, message: string, range: Range, repair?: Repair): never {
    throw new Stop(this.source.problem(rule, message, range, { repair }));
  }
}

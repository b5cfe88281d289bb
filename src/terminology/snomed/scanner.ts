// The tokens that SNOMED CT's two languages share: the Expression Constraint Language and the Compositional Grammar.
import { IDENTIFIER } from './graph.js';

const SPACE = /(?:\s|\/\*[^]*?\*\/)*/y;
const DEEPEST_NESTING = 64;

/** The text is not well formed, or names a concept that does not exist. The message is a clause. */
export class SnomedSyntaxError extends Error {}

export class Scanner {
  position = 0;
  private depth = 0;

  constructor(private readonly text: string) {}

  /** Consumes a token if it comes next. A pattern must be sticky. */
  take(token: string | RegExp): string | undefined {
    SPACE.lastIndex = this.position;
    SPACE.test(this.text);
    this.position = SPACE.lastIndex;
    if (typeof token !== 'string') token.lastIndex = this.position;
    const found =
      typeof token === 'string' ? this.text.startsWith(token, this.position) && token : token.exec(this.text)?.[0];
    if (!found) return undefined;
    this.position += found.length;
    return found;
  }

  expect(token: string): void {
    if (!this.take(token)) this.fail(`\`${token}\``);
  }

  expectEnd(): void {
    const rest = this.take(/[^]+/y);
    if (rest === undefined) return;
    this.position -= rest.length;
    this.fail('the end');
  }

  /** An id, and the optional term between bars, which is only for human readers. */
  conceptId(): string {
    const start = this.position;
    const id = this.take(/\d+/y);
    if (id === undefined || !IDENTIFIER.test(id)) {
      this.position = start;
      this.fail('a concept’s id');
    }
    if (this.take('|') && !this.take(/[^|]*\|/y)) this.fail('a term and a closing `|`');
    return id;
  }

  /** A number after `#`, a string in quotes, or a Boolean. */
  concreteValue(): string | number | undefined {
    const number = this.take(/#[+-]?\d+(\.\d+)?/y);
    if (number) return Number(number.slice(1));
    const text = this.take(/"(?:[^"\\]|\\.)*"/y);
    return text ? text.slice(1, -1).replace(/\\(.)/g, '$1') : this.take(/true|false/iy)?.toLowerCase();
  }

  /** Reads what stands between an opening bracket, which was taken, and its closing one. */
  nested<T>(read: () => T, closing: string): T {
    if (this.depth >= DEEPEST_NESTING) throw new SnomedSyntaxError(`it is nested more than ${DEEPEST_NESTING} deep`);
    this.depth++;
    try {
      const result = read();
      this.expect(closing);
      return result;
    } finally {
      this.depth--;
    }
  }

  fail(expected: string): never {
    const rest = this.text.slice(this.position).trim().slice(0, 20).replaceAll('`', "'");
    throw new SnomedSyntaxError(`${expected} is expected ${rest ? `at \`${rest}\`` : 'at the end'}`);
  }
}

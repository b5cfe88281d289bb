// A backtracking matcher that remembers where it has failed, and so takes time in proportion to the length of the text.
// Lookarounds, atomic groups and backreferences can take longer, so every match also has a budget of steps.
import type { CharacterTest, Instruction, Program } from './regex-program.js';

export class OverBudget extends Error {}

const BUDGET = { steps: 2_000_000, perCharacter: 16 };
/** Remembering slows each step, so it starts only once a match has taken more steps than an ordinary one. */
const BEFORE_REMEMBERING = { steps: 1_000, perCharacter: 6 };
/** Bounds the memory of one match. Beyond it only the budget holds. */
const MOST_REMEMBERED = 2_000_000;
const NO_MATCH = -1;

/** Matches one program against one text. Its methods throw OverBudget. */
export class Matcher {
  /** The start and the end of each group in the last match. */
  readonly captures: number[] = [];
  private steps = 0;
  private readonly budget: number;
  private readonly remembersAfter: number;

  constructor(
    private readonly program: Program,
    private readonly text: string,
  ) {
    this.budget = BUDGET.steps + BUDGET.perCharacter * text.length;
    // With a backreference, failing at a place depends on how the place was reached.
    this.remembersAfter = program.hasBackreferences
      ? Infinity
      : BEFORE_REMEMBERING.steps + BEFORE_REMEMBERING.perCharacter * text.length;
  }

  matchesWhole(): boolean {
    return this.run(this.program.instructions, 0, new Set(), this.text.length) !== NO_MATCH;
  }

  /** Finds the first match that starts at or after `from`, and makes it group 0. */
  find(from: number): boolean {
    const tried = new Set<number>();
    this.captures.length = 0;
    for (let start = from; start <= this.text.length; start = this.after(start)) {
      const end = this.run(this.program.instructions, start, tried);
      if (end === NO_MATCH) continue;
      [this.captures[0], this.captures[1]] = [start, end];
      return true;
    }
    return false;
  }

  group(number: number): string | undefined {
    const [start = NO_MATCH, end = NO_MATCH] = [this.captures[2 * number], this.captures[2 * number + 1]];
    return start === NO_MATCH || end === NO_MATCH ? undefined : this.text.slice(start, end);
  }

  /** The position after the character at `at`. */
  after(at: number): number {
    return at + ((this.text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1);
  }

  /** Returns where the match ends. `tried` holds the pairs of instruction and position that need no second try. */
  private run(instructions: Instruction[], start: number, tried: Set<number>, requiredEnd?: number): number {
    // Pairs: an instruction and a position to try, or the bitwise complement of a capture slot and its earlier value.
    const pending = [0, start];
    while (pending.length > 0) {
      let at = pending.pop() as number;
      let next = pending.pop() as number;
      if (next < 0) this.captures[~next] = at;
      while (next >= 0 && at !== NO_MATCH) {
        if (++this.steps > this.budget) throw new OverBudget();
        const instruction = instructions[next++];
        if (!instruction) {
          if (requiredEnd === undefined || at === requiredEnd) return at;
          break;
        }
        if (instruction.kind === 'jump') next = instruction.to;
        else if (instruction.kind !== 'fork' && instruction.kind !== 'join')
          at = this.step(instruction, at, next, pending);
        else if (this.wasTried(at * instructions.length + next, tried)) break;
        else if (instruction.kind === 'fork') {
          pending.push(instruction.second, at);
          next = instruction.first;
        }
      }
    }
    return NO_MATCH;
  }

  private wasTried(state: number, tried: Set<number>): boolean {
    if (this.steps < this.remembersAfter) return false;
    if (tried.has(state)) return true;
    if (tried.size < MOST_REMEMBERED) tried.add(state);
    return false;
  }

  /** Returns the position after the instruction, or NO_MATCH to go on with what is pending. */
  private step(instruction: Instruction, at: number, next: number, pending: number[]): number {
    switch (instruction.kind) {
      case 'character':
        return this.character(instruction.test, at);
      case 'characters':
        for (let count = 0, end = at; count <= instruction.max && end !== NO_MATCH; count++, this.steps++) {
          if (count >= instruction.min) pending.push(next, end);
          end = this.character(instruction.test, end);
        }
        return NO_MATCH;
      case 'save':
        pending.push(~instruction.slot, this.captures[instruction.slot] ?? NO_MATCH);
        return (this.captures[instruction.slot] = at);
      case 'anchor':
        instruction.native.lastIndex = at;
        return instruction.native.test(this.text) ? at : NO_MATCH;
      case 'atomic':
        return this.run(instruction.body, at, new Set());
      case 'lookahead':
        return (this.run(instruction.body, at, new Set()) === NO_MATCH) === instruction.isNegated ? at : NO_MATCH;
      case 'lookbehind':
        return this.endsAt(instruction.body, at, instruction.widest) === instruction.isNegated ? NO_MATCH : at;
      case 'backreference':
        return this.repeated(instruction, at);
      default:
        return at;
    }
  }

  private character({ native, ascii }: CharacterTest, at: number): number {
    if (at >= this.text.length) return NO_MATCH;
    const code = this.text.charCodeAt(at);
    if (code < ascii.length && ascii[code]) return ascii[code] === 2 ? at + 1 : NO_MATCH;
    native.lastIndex = at;
    const isMatch = native.test(this.text);
    if (code < ascii.length) ascii[code] = isMatch ? 2 : 1;
    return isMatch ? native.lastIndex : NO_MATCH;
  }

  private endsAt(body: Instruction[], end: number, widest: number): boolean {
    const tried = new Set<number>();
    for (let start = end; start >= Math.max(end - widest, 0); start--) {
      if (this.run(body, start, tried, end) !== NO_MATCH) return true;
    }
    return false;
  }

  private repeated({ group, ignoresCase }: Extract<Instruction, { kind: 'backreference' }>, at: number): number {
    const wanted = this.group(group);
    if (wanted === undefined) return NO_MATCH;
    this.steps += wanted.length;
    const found = this.text.slice(at, at + wanted.length);
    const isSame = ignoresCase ? found.toLowerCase() === wanted.toLowerCase() : found === wanted;
    return isSame ? at + wanted.length : NO_MATCH;
  }
}

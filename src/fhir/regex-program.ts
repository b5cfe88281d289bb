// Turns a parsed pattern into instructions for the matcher.
import type { RegexNode } from './regex-syntax.js';

/** A test of one character, with its answers for ASCII: 0 for not yet known, 1 for no, 2 for yes. */
export interface CharacterTest {
  native: RegExp;
  ascii: Uint8Array;
}

/** `fork` tries the instruction `first`, and `second` if that fails. `join` marks a place that several ways lead to. */
export type Instruction =
  | { kind: 'character'; test: CharacterTest }
  | { kind: 'characters'; test: CharacterTest; min: number; max: number }
  | { kind: 'fork'; first: number; second: number }
  | { kind: 'jump'; to: number }
  | { kind: 'join' }
  | { kind: 'save'; slot: number }
  | { kind: 'anchor'; native: RegExp }
  | { kind: 'atomic'; body: Instruction[] }
  | { kind: 'lookahead' | 'lookbehind'; body: Instruction[]; isNegated: boolean; widest: number }
  | Extract<RegexNode, { kind: 'backreference' }>;

export interface Program {
  instructions: Instruction[];
  hasBackreferences: boolean;
}

/** Counted groups are written out, and nested counts multiply. */
const MOST_INSTRUCTIONS = 100_000;

/** Throws RangeError if the program would be too long. */
export function compileRegex(root: RegexNode): Program {
  const tests = new Map<RegExp, CharacterTest>();
  let [size, hasBackreferences] = [0, false];

  function testOf(native: RegExp): CharacterTest {
    if (!tests.has(native)) tests.set(native, { native, ascii: new Uint8Array(128) });
    return tests.get(native) as CharacterTest;
  }

  function emit(node: RegexNode, into: Instruction[]): Instruction[] {
    if (++size > MOST_INSTRUCTIONS) throw new RangeError('The pattern is too large.');
    if (node.kind === 'character') into.push({ kind: 'character', test: testOf(node.native) });
    else if (node.kind === 'anchor') into.push({ kind: 'anchor', native: node.native });
    else if (node.kind === 'alternatives') emitAlternatives(node.sequences, into);
    else if (node.kind === 'repeat') emitRepeat(node, into);
    else if (node.kind === 'atomic') into.push({ kind: 'atomic', body: emit(node.body, []) });
    else if (node.kind === 'capture') {
      into.push({ kind: 'save', slot: 2 * node.group });
      emit(node.body, into).push({ kind: 'save', slot: 2 * node.group + 1 });
    } else if (node.kind === 'backreference') {
      hasBackreferences = true;
      into.push(node);
    } else if ('body' in node) into.push({ ...node, body: emit(node.body, []), widest: widestMatch(node.body) });
    return into;
  }

  function emitAlternatives(sequences: RegexNode[][], into: Instruction[]): void {
    const exit = { kind: 'jump' as const, to: 0 };
    for (const sequence of sequences) {
      const fork = { kind: 'fork' as const, first: into.length + 1, second: 0 };
      const isLast = sequence === sequences.at(-1);
      if (!isLast) into.push(fork);
      for (const node of sequence) emit(node, into);
      if (!isLast) fork.second = into.push(exit);
    }
    exit.to = into.length;
  }

  function emitRepeat({ body, min, max, isLazy }: Extract<RegexNode, { kind: 'repeat' }>, into: Instruction[]): void {
    if (body.kind === 'character' && max !== Infinity && !isLazy) {
      into.push({ kind: 'characters', test: testOf(body.native), min, max }, { kind: 'join' });
      return;
    }
    for (let count = 0; count < min; count++) emit(body, into);
    const forks: number[] = [];
    for (let count = min; count < (max === Infinity ? min + 1 : max); count++) {
      // A placeholder for the fork, whose exit is not known yet.
      forks.push(into.push({ kind: 'join' }) - 1);
      emit(body, into);
    }
    if (max === Infinity) into.push({ kind: 'jump', to: forks[0] as number });
    for (const at of forks) {
      const [first, second] = isLazy ? [into.length, at + 1] : [at + 1, into.length];
      into[at] = { kind: 'fork', first, second };
    }
  }

  return { instructions: emit(root, []), hasBackreferences };
}

/** The longest text that a node can match, in UTF-16 units. */
function widestMatch(node: RegexNode): number {
  switch (node.kind) {
    case 'character':
      return 2;
    case 'backreference':
      return Infinity;
    case 'alternatives':
      return Math.max(...node.sequences.map((nodes) => nodes.reduce((sum, one) => sum + widestMatch(one), 0)));
    case 'repeat':
      return node.max * widestMatch(node.body) || 0;
    case 'capture':
    case 'atomic':
      return widestMatch(node.body);
    default:
      return 0;
  }
}

import { LIMITS } from '../../fhir/limits.js';
import { isJsonObject, type JsonObject } from '../../fhir/types.js';
import type { SyntaxProblem } from '../document.js';
import type { Reading, SourceText } from '../source-text.js';
import { allMarkup, localName, type Markup } from './markup.js';
import { defineKey } from './values.js';

// The parser's tree takes ten to thirty times the memory of its text. So a large Bundle is read as a series of small
// ones, each with the same root tag and a run of the entries, and only their values are kept.
const PIECE_LENGTH = 256 * 1024;

/** Undefined unless the text is a Bundle with entries enough to divide. */
export function readInPieces(
  source: SourceText,
  read: (piece: SourceText) => Reading,
): Omit<Reading, 'locate'> | undefined {
  const { length } = source.text;
  const { root, cuts } = length > PIECE_LENGTH ? findCuts(source.text) : { root: undefined, cuts: [] };
  if (!root || cuts.length === 0) return undefined;
  let bundle: JsonObject | undefined;
  const problems = new Map<string, SyntaxProblem>();
  for (const [index, start] of [root.end, ...cuts].entries()) {
    const end = cuts[index];
    const closing = end === undefined ? [] : [{ start: end, end: length, text: `</${root.name}>` }];
    const { value, problems: found } = read(source.mended([{ start: root.end, end: start, text: '' }, ...closing]));
    const before = Array.isArray(bundle?.entry) ? bundle.entry.length : 0;
    for (const problem of found) {
      // Every piece repeats the root tag, so faults in that tag are kept from the first piece only.
      const key = `${problem.rule} ${problem.range?.start}`;
      if (problems.size < LIMITS.issues || problem.severity === 'fatal') problems.set(key, renumbered(problem, before));
    }
    if (!isJsonObject(value)) return { problems: [...problems.values()] };
    if (bundle) merge(bundle, value);
    else bundle = value;
  }
  return { value: bundle, problems: [...problems.values()] };
}

/** Pieces are cut only between two entries, so that an element out of order is still found. */
function findCuts(text: string): { root: Markup | undefined; cuts: number[] } {
  const cuts: number[] = [];
  let root: Markup | undefined;
  let depth = 0;
  let followsEntry = false;
  for (const tag of allMarkup(text)) {
    if (tag.kind === 'other') continue;
    root ??= tag;
    if (localName(root.name) !== 'Bundle' || (depth === 0 && tag !== root)) break;
    if (depth === 1 && tag.kind !== 'close') {
      const isEntry = localName(tag.name) === 'entry';
      if (isEntry && followsEntry && tag.start - (cuts.at(-1) ?? 0) > PIECE_LENGTH) cuts.push(tag.start);
      followsEntry = isEntry;
    }
    if (tag.kind !== 'empty') depth += tag.kind === 'open' ? 1 : -1;
  }
  return { root, cuts };
}

function renumbered(problem: SyntaxProblem, entriesBefore: number): SyntaxProblem {
  const [key, index, ...rest] = problem.pointer ?? [];
  if (key !== 'entry' || typeof index !== 'number') return problem;
  return { ...problem, pointer: [key, index + entriesBefore, ...rest] };
}

function merge(bundle: JsonObject, piece: JsonObject): void {
  for (const [key, value] of Object.entries(piece)) {
    const present = bundle[key];
    if (Array.isArray(present) && Array.isArray(value)) for (const item of value) present.push(item);
    else defineKey(bundle, key, value);
  }
}

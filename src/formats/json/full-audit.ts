import { visit } from 'jsonc-parser';
import { LIMITS } from '../../fhir/limits.js';
import type { JsonPointer, JsonValue } from '../../fhir/types.js';
import type { Range } from '../../issues/issue.js';
import { FORMAT } from '../../issues/rules/formats.js';
import type { SyntaxProblem } from '../document.js';
import { stepInto } from '../element-path.js';
import { keepWrittenNumber } from '../exact-number.js';
import type { SourceText } from '../source-text.js';
import { quoted, replacing, skipSpace } from '../text-edits.js';
import { stringEnd, valueEnd } from './outline.js';

interface Open {
  holder: JsonValue | undefined;
  step: string | number;
  /** Where each key of an object was last written. */
  keys?: Map<string, number>;
}

/** Walks well-formed text beside its parsed value, to report duplicate keys and keep the spelling of numbers. */
export function auditFully(source: SourceText, root: JsonValue): SyntaxProblem[] {
  const problems: SyntaxProblem[] = [];
  const open: Open[] = [];
  const nextValue = (): JsonValue | undefined => {
    const parent = open.at(-1);
    if (typeof parent?.step === 'number') parent.step++;
    return parent ? stepInto(parent.holder, parent.step) : root;
  };
  visit(source.text, {
    onObjectBegin: () => void open.push({ holder: nextValue(), step: '', keys: new Map() }),
    onArrayBegin: () => void open.push({ holder: nextValue(), step: -1 }),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onObjectProperty(key, start, length) {
      const object = open.at(-1) as Required<Open>;
      const earlier = object.keys.get(key);
      object.keys.set(key, start);
      object.step = key;
      if (earlier === undefined || problems.length >= LIMITS.issues) return;
      const pointer = open.map(({ step }) => step);
      problems.push(duplicateKey(source, pointer, earlier, { start, end: start + length }));
    },
    onLiteralValue(literal, start, length) {
      const isKept = nextValue() === literal;
      const parent = open.at(-1);
      if (typeof literal !== 'number' || !isKept || !parent) return;
      keepWrittenNumber(parent.holder as object, parent.step, source.text.slice(start, start + length));
    },
  });
  return problems;
}

function duplicateKey(source: SourceText, pointer: JsonPointer, earlier: number, range: Range): SyntaxProblem {
  const { text } = source;
  const colon = skipSpace(text, stringEnd(text, earlier));
  const comma = skipSpace(text, valueEnd(text, skipSpace(text, colon + 1)));
  const name = quoted(String(pointer.at(-1)));
  const message =
    `Duplicate property ${name}: it is also on line ${source.position(earlier).line}. A property may appear once in an object, ` +
    'and readers disagree on which counts. Remove one, or put the values in one array if the element repeats.';
  const edits = [replacing({ start: earlier, end: skipSpace(text, comma + 1) }, '')];
  return source.problem(FORMAT.duplicateKey, message, range, {
    pointer,
    repair: { title: `Remove the earlier ${name}`, edits },
  });
}

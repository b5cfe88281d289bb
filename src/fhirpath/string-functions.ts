import { overBudgetReason, readRegex, wholeMatch, type Pattern } from '../fhir/regex.js';
import { integerOf } from './collection-functions.js';
import { FhirPathError } from './error.js';
import { define, type PathFunction } from './state.js';
import { EMPTY, itemsOf, single, textOf, type SystemValue } from './values.js';

export const STRING_FUNCTIONS: Record<string, PathFunction> = {
  ...onText('toString', 0, (text) => text),
  ...onText('length', 0, (text) => text.length),
  ...onText('upper', 0, (text) => text.toUpperCase()),
  ...onText('lower', 0, (text) => text.toLowerCase()),
  ...onText('indexOf', 1, (text, part) => text.indexOf(part)),
  ...onText('startsWith', 1, (text, prefix) => text.startsWith(prefix)),
  ...onText('endsWith', 1, (text, suffix) => text.endsWith(suffix)),
  ...onText('contains', 1, (text, part) => text.includes(part)),
  ...onText('replace', 2, (text, part, replacement) => text.replaceAll(part, () => replacement)),
  ...onText('matches', [1, 2], (text, source, flags) =>
    applyPattern(readRegex, source, flags, (pattern) => pattern.test(text)),
  ),
  ...onText('matchesFull', [1, 2], (text, source, flags) =>
    applyPattern(wholeMatch, source, flags, (pattern) => pattern.test(text)),
  ),
  ...onText('replaceMatches', [2, 3], (text, source, substitution, flags) =>
    source === '' ? text : applyPattern(readRegex, source, flags, (pattern) => pattern.replace(text, substitution)),
  ),
  substring: define(1, 2, (input, state, ...[start, length]) => {
    const text = textOf(single(input, 'substring()'));
    const from = start && integerOf(start(state), 'substring()');
    if (text === undefined || from === undefined || from < 0 || from >= text.length) return EMPTY;
    return [text.slice(from, from + Math.max((length && integerOf(length(state), 'substring()')) ?? Infinity, 0))];
  }),
};

/** A function of strings, which gives nothing if its input or an argument is empty. */
function onText(
  name: string,
  arity: number | PathFunction['arity'],
  compute: (text: string, ...args: string[]) => SystemValue,
): Record<string, PathFunction> {
  const user = `${name}()`;
  const [least, most] = typeof arity === 'number' ? [arity, arity] : arity;
  return {
    [name]: define(least, most, (input, state, ...args) => {
      const text = textOf(single(input, user));
      if (text === undefined) return EMPTY;
      const values = args.map((argument) => textOf(single(argument(state), user)));
      return values.every((value) => value !== undefined) ? itemsOf(compute(text, ...values)) : EMPTY;
    }),
  };
}

/**
 * In FHIRPath, `.` matches a line break too. A pattern that is over its budget ends the evaluation, because an empty
 * result could make the whole expression true.
 */
function applyPattern<T>(
  read: typeof readRegex,
  source: string,
  flags = '',
  apply: (pattern: Pattern) => T | undefined,
): T {
  if (/[^im]/.test(flags)) throw new FhirPathError('a regular expression has no flags but i and m');
  const pattern = read(source, `s${flags}`);
  if (!pattern) throw new FhirPathError(`the regular expression ${source} cannot be read`);
  const result = apply(pattern);
  if (result === undefined) throw new FhirPathError(overBudgetReason(source));
  return result;
}

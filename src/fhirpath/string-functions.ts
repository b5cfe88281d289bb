import { BoundedCache } from '../fhir/bounded-cache.js';
import { readRegex, wholeMatch } from '../fhir/regex.js';
import { integerOf } from './collection-functions.js';
import { FhirPathError } from './error.js';
import { define, type PathFunction } from './scope.js';
import { EMPTY, itemsOf, single, textOf, type SystemValue } from './values.js';

const [partial, whole] = [remembering(readRegex), remembering(wholeMatch)];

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
  ...onText('matches', [1, 2], (text, pattern, flags) => text.search(partial(pattern, flags)) >= 0),
  ...onText('matchesFull', [1, 2], (text, pattern, flags) => text.search(whole(pattern, flags)) >= 0),
  ...onText('replaceMatches', [2, 3], (text, pattern, replacement, flags) =>
    text.replace(partial(pattern, flags), replacement.replace(/\$\{(\w+)\}/g, '$$<$1>')),
  ),
  substring: define(1, 2, (input, scope, ...[start, length]) => {
    const text = textOf(single(input, 'substring()'));
    const from = start && integerOf(start(scope), 'substring()');
    if (text === undefined || from === undefined || from < 0 || from >= text.length) return EMPTY;
    return [text.slice(from, from + Math.max((length && integerOf(length(scope), 'substring()')) ?? Infinity, 0))];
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
    [name]: define(least, most, (input, scope, ...args) => {
      const text = textOf(single(input, user));
      if (text === undefined) return EMPTY;
      const values = args.map((argument) => textOf(single(argument(scope), user)));
      return values.every((value) => value !== undefined) ? itemsOf(compute(text, ...values)) : EMPTY;
    }),
  };
}

/** In FHIRPath, `.` matches a line break too. */
function remembering(read: typeof readRegex): (pattern: string, flags?: string) => RegExp {
  const known = new BoundedCache<RegExp | undefined>();
  return (pattern, flags = '') => {
    if (flags && /[^im]/.test(flags)) throw new FhirPathError('a regular expression has no flags but i and m');
    const key = flags ? `(?${flags})${pattern}` : pattern;
    const regex = known.get(key) ?? known.keep(key, read(pattern, `gs${flags}`));
    if (!regex) throw new FhirPathError(`the regular expression ${pattern} cannot be read`);
    return regex;
  };
}

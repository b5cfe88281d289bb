import { integerOf } from './collection-functions.js';
import { FhirPathError } from './error.js';
import { define, type PathFunction } from './scope.js';
import { EMPTY, itemsOf, single, textOf, type SystemValue } from './values.js';

const MOST_CACHED_PATTERNS = 1000;
const patterns = new Map<string, RegExp>();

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
  ...onText('matches', 1, (text, pattern) => text.search(regex(pattern)) >= 0),
  ...onText('matchesFull', 1, (text, pattern) => text.search(regex(`^(?:${pattern})$`)) >= 0),
  ...onText('replaceMatches', 2, (text, pattern, replacement) => text.replace(regex(pattern), replacement)),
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
  arity: number,
  compute: (text: string, ...args: string[]) => SystemValue,
): Record<string, PathFunction> {
  const user = `${name}()`;
  return {
    [name]: define(arity, arity, (input, scope, ...args) => {
      const text = textOf(single(input, user));
      if (text === undefined) return EMPTY;
      const values = args.map((argument) => textOf(single(argument(scope), user)));
      return values.every((value) => value !== undefined) ? itemsOf(compute(text, ...values)) : EMPTY;
    }),
  };
}

/** Unicode mode only where it is needed: it refuses escapes such as `\_` that the core's own patterns use. */
function regex(pattern: string): RegExp {
  const known = patterns.get(pattern);
  if (known) return known;
  const [, inline = '', body = ''] = /^(?:\(\?([ims]+)\))?([^]*)$/.exec(pattern) ?? [];
  const flags = new Set(`gs${inline}${/\\[pP]\{/.test(body) ? 'u' : ''}`);
  try {
    const compiled = new RegExp(body, [...flags].join(''));
    if (patterns.size < MOST_CACHED_PATTERNS) patterns.set(pattern, compiled);
    return compiled;
  } catch {
    throw new FhirPathError(`the regular expression ${pattern} cannot be read`);
  }
}

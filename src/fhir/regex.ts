// Every regular expression that comes from a definition runs here. JavaScript's own engine can take exponential time,
// and cannot be interrupted, so it is given only single characters.
import { BoundedCache } from './bounded-cache.js';
import { Matcher, OverBudget } from './regex-matcher.js';
import { compileRegex } from './regex-program.js';
import { parseRegex } from './regex-syntax.js';

/** Each method returns undefined if it ran out of steps. The value is then unchecked: it neither passes nor fails. */
export interface Pattern {
  test(text: string): boolean | undefined;
  /** Replaces every match. The substitution names a group as `$1` or `${name}`. */
  replace(text: string, substitution: string): string | undefined;
}

/** Continues "… was not checked, because ". */
export function overBudgetReason(pattern: string): string {
  return `matching the pattern \`${pattern.replaceAll('`', "'")}\` would take too long`;
}

const patterns = new BoundedCache<Pattern | null>();

/** A pattern that may match anywhere. Undefined if it cannot be read. `flags` are among `i`, `m` and `s`. */
export function readRegex(pattern: string, flags = ''): Pattern | undefined {
  return cached(pattern, flags, false);
}

/** A pattern that must match a whole value, as that of FHIR's `regex` extension must. */
export function wholeMatch(pattern: string, flags = ''): Pattern | undefined {
  return cached(pattern, flags, true);
}

function cached(source: string, flags: string, isWhole: boolean): Pattern | undefined {
  const key = `${isWhole} ${flags} ${source}`;
  const known = patterns.get(key);
  return (known === undefined ? patterns.keep(key, read(source, flags, isWhole)) : known) ?? undefined;
}

function read(source: string, flags: string, isWhole: boolean): Pattern | null {
  try {
    const { root, groupNames } = parseRegex(source, flags);
    const program = compileRegex(root);
    return {
      test: (text) =>
        withinBudget(new Matcher(program, text), (matcher) => (isWhole ? matcher.matchesWhole() : matcher.find(0))),
      replace: (text, substitution) =>
        withinBudget(new Matcher(program, text), (matcher) =>
          replaceAll(matcher, text, () => substitute(substitution, matcher, groupNames)),
        ),
    };
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) return null;
    throw error;
  }
}

function withinBudget<T>(matcher: Matcher, match: (matcher: Matcher) => T): T | undefined {
  try {
    return match(matcher);
  } catch (error) {
    if (error instanceof OverBudget) return undefined;
    throw error;
  }
}

function replaceAll(matcher: Matcher, text: string, replacement: () => string): string {
  let [result, copied] = ['', 0];
  for (let from = 0; matcher.find(from);) {
    const [start = 0, end = 0] = matcher.captures;
    result += text.slice(copied, start) + replacement();
    copied = end;
    from = end > start ? end : matcher.after(end);
  }
  return result + text.slice(copied);
}

function substitute(substitution: string, matcher: Matcher, groupNames: readonly (string | undefined)[]): string {
  return substitution.replace(/\\\$|\$\$|\$(\d\d?)|\$[{<](\w+)[}>]/g, (written, digits?: string, name?: string) => {
    if (digits === undefined && name === undefined) return '$';
    // `$12` is group 1 and the digit 2 unless there are twelve groups.
    const number = digits && Number(digits) >= groupNames.length ? digits.slice(0, 1) : digits;
    const group = number ? Number(number) : groupNames.indexOf(name);
    if (group < 0 || group >= groupNames.length) return written;
    return (matcher.group(group) ?? '') + (digits?.slice(number?.length) ?? '');
  });
}

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readRegex, wholeMatch } from './regex.js';

describe("patterns in Java's dialect", () => {
  it.each([
    [String.raw`\A\d{3}\z`, '123', 'A123z'],
    [String.raw`\d+\Z\n?`, '1\n', '1Z'],
    ['(?i)abc', 'ABC', 'abd'],
    ['[a-z]++[0-9]{2}+', 'ab12', 'ab1'],
    ['(?>a|b)+?c', 'abc', 'c'],
    [String.raw`\Qa.b\E+`, 'a.bb', 'axb'],
    [String.raw`\p{Alpha}[\p{Digit}\p{Punct}]\P{Upper}`, 'a_b', 'é1b'],
    [String.raw`[\p{L}\-\_\']+`, "Núñez-O'_", 'N1'],
    [String.raw`\pL\p{IsLatin}\p{IsAlphabetic}`, 'жéж', 'жжж'],
    [String.raw`[\w-.]+\@x`, 'a-b.c@x', 'a,b@x'],
    [String.raw`[ \r\n\t\S]+`, 'no\u00a0break', '\f'],
    [String.raw`[^\s]+(\s[^\s]+)*`, 'a\u00a0\u00a0b', 'a  b'],
    [String.raw`\x{1F600}.`, '😀😀', '😀'],
    ['[]a]}]', ']}]', 'b}]'],
    ['a|b', 'b', 'ab'],
    ['(?m)^a$', 'a', 'a\nb'],
    ['a(?i)b(?-i:c)', 'aBc', 'aBC'],
    ['a*+a?b|a*+a', 'aab', 'aa'],
    [String.raw`(?!00)\d{2}(?<!9)`, '01', '19'],
    [String.raw`(?<mark>['"]).*\k<mark>\1`, '"a""', `"a'"`],
    [String.raw`\x41\u00e9\uD83D\uDE00`, 'Aé😀', 'Ae😀'],
    ['.{2,1048576}', 'ab', 'a'],
  ])('%s', (pattern, good, bad) => {
    expect([good, bad].map((text) => wholeMatch(pattern)?.test(text))).toEqual([true, false]);
  });

  it('finds a match anywhere, unless the whole is asked for', () => {
    expect([readRegex('b+').test('abbc'), wholeMatch('b+').test('abbc')]).toEqual([true, false]);
  });

  it.each(['(', 'a)(b', '[a', '[a-z&&[^b]]', '[a[b]]', '(?x) a', String.raw`\p{Nonsense}`, String.raw`\y`])(
    'does not guess at %s',
    (pattern) => expect(wholeMatch(pattern)).toBeUndefined(),
  );
});

describe('the matcher', () => {
  it.each([
    ['^([A-Za-z]+ ?)+$', `${'Exampleton '.repeat(2000)}é`],
    ['(a|a)*b', 'a'.repeat(5000)],
    ['(a*)*b', 'a'.repeat(5000)],
    [String.raw`\s+$`, `${' '.repeat(50_000)}x`],
    ['^(a{1,9}){1,40}$', `${'a'.repeat(200)}!`],
  ])('decides %s, on which plain backtracking never ends', (pattern, text) => {
    expect(readRegex(pattern).test(text)).toBe(false);
  });

  it('gives no answer when a pattern is over its budget', () => {
    const pattern = readRegex(String.raw`^(a+)+\1b`);
    expect([pattern.test('a'.repeat(60)), pattern.replace('a'.repeat(60), '')]).toEqual([undefined, undefined]);
  });

  it("agrees with JavaScript's engine where the dialects are the same", () => {
    const { sequence } = fc.letrec((tie) => ({
      atom: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom('a', 'b', '.', '[ab]', '[^a]'),
        fc
          .tuple(fc.constantFrom('(', '(?:'), tie('sequence'), tie('sequence'))
          .map(([open, a, b]) => `${open}${a}|${b})`),
      ),
      term: fc.oneof(
        fc.tuple(tie('atom'), fc.constantFrom('', '*', '+', '?', '*?', '{2}', '{1,2}')).map((parts) => parts.join('')),
        fc.constantFrom('^', '$', '\\b', '(?=a)', '(?!b+c)', '(?<=a)', '(?<!ab?)'),
      ),
      sequence: fc.array(tie('term'), { minLength: 1, maxLength: 3 }).map((terms) => terms.join('')),
    }));
    const text = fc.string({ unit: fc.constantFrom('a', 'b', 'c', ' '), maxLength: 7 });
    fc.assert(
      fc.property(sequence, text, (pattern, value) => {
        expect(readRegex(pattern).test(value)).toBe(new RegExp(pattern).test(value));
        expect(wholeMatch(pattern).test(value)).toBe(new RegExp(`^(?:${pattern})$`).test(value));
      }),
      { seed: 1, numRuns: 1500 },
    );
  });

  it.each([
    ['(a)(x)?', '[$2$1$10]', 'b[aa0]n[aa0]'],
    ['(?<first>b)', '${first}\\$', 'b$ana'],
    ['x*', '-', '-b-a-n-a-'],
  ])('replaces %s with %s', (pattern, substitution, result) => {
    expect(readRegex(pattern).replace('bana', substitution)).toBe(result);
  });
});

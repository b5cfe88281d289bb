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
  ])('%s', (pattern, good, bad) => {
    expect([good, bad].map((text) => wholeMatch(pattern)?.test(text))).toEqual([true, false]);
  });

  it('finds a match anywhere, unless the whole is asked for', () => {
    expect(readRegex('b+')?.exec('abbc')?.[0]).toBe('bb');
  });

  it.each(['(', 'a)(b', '[a', '[a-z&&[^b]]', '[a[b]]', '(?x) a', String.raw`\p{Nonsense}`, String.raw`\y`])(
    'does not guess at %s',
    (pattern) => expect(wholeMatch(pattern)).toBeUndefined(),
  );
});

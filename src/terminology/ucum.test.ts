import { expect, it, vi } from 'vitest';
import { checkUnit, compareQuantities, UCUM } from './ucum.js';

const ucum = (value, code) => ({ value, system: UCUM, code });

it.each([
  [ucum(100, 'g'), ucum(0.1, 'kg'), 0],
  [ucum(1, '[mi_i]'), ucum(1, 'km'), 1],
  [ucum(98, '[degF]'), ucum(37, 'Cel'), -1],
  [ucum(2, 'mg{total dose}'), ucum(1, 'mg'), 1],
  [ucum(1, 'kg'), ucum(1, 'm'), undefined],
  [ucum(1, 'kilo'), ucum(1, 'g'), undefined],
  [{ value: 2, unit: 'tablets' }, { value: 3, unit: 'tablets' }, -1],
  [{ value: 2, system: 'urn:x', code: 'g' }, ucum(3, 'kg'), undefined],
])('compares %j with %j', (a, b, expected) => {
  expect(compareQuantities(a, b)).toBe(expected);
});

it.each([
  ['mmHg', 'mm[Hg]'],
  ['mcg/hr', 'ug/h'],
  ['kg/m^2', 'kg/m2'],
  ['KG', 'kg'],
  ['µL', 'uL'],
])('suggests a spelling for %s', (typed, suggestion) => {
  expect(checkUnit(typed)?.suggestion).toBe(suggestion);
});

it('prints nothing about a malformed unit', () => {
  const log = vi.spyOn(console, 'log');
  for (const code of ['m(g', '((', 'a b', '/', '{', 'm..s', '1e', '(m)(s)'])
    expect(checkUnit(code), code).toBeDefined();
  expect(log).not.toHaveBeenCalled();
});

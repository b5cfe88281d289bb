import { expect, it } from 'vitest';
import { against, CORE, issuesOf, observation, profile } from '../../../../tests/support/validation.js';

const undecidedBy = (stated: object, value: object) =>
  issuesOf(observation(value), against(profile('P', 'Observation', { 'Observation.value[x]': stated })))
    .filter(({ undecided }) => undecided)
    .map(({ rule, path, marked }) => [rule, path, marked]);

it('says when a quantity cannot be compared with its limit', () => {
  const stated = { type: [{ code: 'Quantity' }], maxValueQuantity: { value: 5, unit: 'tablets' } };
  expect(undecidedBy(stated, { valueQuantity: { value: 9, unit: 'drops' } })).toEqual([
    ['value-range-unchecked', 'Observation.value.ofType(Quantity)', '"valueQuantity"'],
  ]);
});

it('says when a limit is of a type that the value cannot be compared with', () => {
  const stated = { type: [{ code: 'integer' }], maxValueInteger: 'five' };
  expect(undecidedBy(stated, { valueInteger: 9 })).toHaveLength(1);
});

it('says when a regular expression cannot be used', () => {
  const stated = { type: [{ code: 'string' }], extension: [{ url: `${CORE}regex`, valueString: '(a' }] };
  expect(undecidedBy(stated, { valueString: 'a' })).toEqual([
    ['value-regex-unusable', 'Observation.value.ofType(string)', '"a"'],
  ]);
});

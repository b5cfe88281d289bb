import { describe, expect, it } from 'vitest';
import { bundle, errorsOf, observation, patient, TEST } from '../../../../tests/support/validation.js';

const [first, second] = [patient({ id: 'a' }), patient({ id: 'b' })];

describe('a failed invariant', () => {
  it('points at the item that fails its `all()`', () => {
    const entry = [{ resource: first, request: { method: 'POST', url: 'Patient' } }, { resource: second }];
    expect(errorsOf({ resourceType: 'Bundle', type: 'transaction', entry })).toMatchObject([
      { path: 'Bundle', pointer: ['entry', 1], message: expect.stringContaining('It fails at `entry[1]`.') },
    ]);
  });

  it('points at what must not be there', () => {
    const contained = [{ ...first, meta: { lastUpdated: '2020-01-01T00:00:00Z' } }];
    expect(errorsOf(observation({ contained, subject: { reference: '#a' } }))).toMatchObject([
      { source: { constraintKey: 'dom-4' }, marked: '"lastUpdated"' },
    ]);
  });

  it('names the value that is repeated', () => {
    expect(errorsOf(bundle('collection', [first, second, first]))).toMatchObject([
      { message: expect.stringContaining(`\`${TEST}Patient/a\` is repeated.`) },
    ]);
  });

  it('blames neither of two elements that rule one another out', () => {
    expect(errorsOf(observation({ valueString: 'A', dataAbsentReason: { text: 'Lost' } }))).toMatchObject([
      { pointer: [], message: expect.stringContaining('Found `dataAbsentReason`, `value` = `A`.') },
    ]);
  });
});

import { expect, it } from 'vitest';
import { against, issuesOf, patient, profile, TEST } from '../../tests/support/validation.js';

it("drops the base type's advice on a code that a profile binds anew", () => {
  const system = `${TEST}marital`;
  const compose = { include: [{ system, concept: [{ code: 'engaged' }] }] };
  const valueSet = { resourceType: 'ValueSet', url: `${TEST}statuses`, status: 'draft', compose };
  const binding = { strength: 'extensible', valueSet: valueSet.url };
  const rebound = profile('Rebound', 'Patient', { 'Patient.maritalStatus': { binding } });
  const instance = patient({ maritalStatus: { coding: [{ system, code: 'engaged' }] } });
  const advice = (setup) => issuesOf(instance, setup).filter(({ rule }) => rule === 'binding-extensible');

  expect(advice({})).toMatchObject([{ path: 'Patient.maritalStatus', marked: '"maritalStatus"' }]);
  expect(advice(against(rebound, valueSet))).toEqual([]);
});

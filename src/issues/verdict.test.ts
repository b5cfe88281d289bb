import { describe, expect, it } from 'vitest';
import { profileOf } from '../../tests/support/rule-family.js';
import { memorySource } from '../fhir/source.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { createChecker } from '../validator/checker.js';
import { verdictOf } from './verdict.js';

const URL = 'http://clinic.test/StructureDefinition/local';
const loinc = { coding: [{ system: 'http://loinc.org', code: '1234-5' }] };
const observation = { resourceType: 'Observation', status: 'final', code: loinc };

function verdict(resource: object, element?: object) {
  const own = element ? [profileOf(URL, { path: 'Observation.code', ...element })] : [];
  const definitions = bundledDefinitions('R4').with([memorySource({ name: 'test', origin: 'local' }, own as never)]);
  return verdictOf(createChecker(definitions).check(resource, { profiles: element ? [URL] : [] }).issues);
}

describe('a verdict', () => {
  it('is valid though a code that no required binding governs is unchecked', () => {
    expect(verdict(observation)).toBe('valid');
  });

  it('is incomplete when a claimed profile is not loaded, unless there is an error', () => {
    const claiming = { ...observation, meta: { profile: [`${URL}|6.1.0`] } };
    expect(verdict(claiming)).toBe('incomplete');
    expect(verdict({ ...claiming, status: undefined })).toBe('invalid');
  });

  it.each([
    ['required', 'incomplete'],
    ['extensible', 'valid'],
  ])('with an unchecked %s binding is %s', (strength, expected) => {
    expect(verdict(observation, { binding: { strength, valueSet: 'http://clinic.test/absent' } })).toBe(expected);
  });

  it.each([
    ['error', 'incomplete'],
    ['warning', 'valid'],
  ])('with an unchecked invariant of severity %s is %s', (severity, expected) => {
    const expression = "memberOf('http://clinic.test/absent')";
    expect(verdict(observation, { constraint: [{ key: 'a-1', severity, human: 'A', expression }] })).toBe(expected);
  });

  it('stays incomplete when the undecided issue comes after more notes of its rule than are listed', () => {
    const component = Array.from({ length: 30 }, () => ({ code: loinc, interpretation: [loinc] }));
    const element = { path: 'Observation.method', binding: { strength: 'required', valueSet: 'http://loinc.org/vs' } };
    expect(verdict({ ...observation, component, method: loinc }, element)).toBe('incomplete');
  });
});

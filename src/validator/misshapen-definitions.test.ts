import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  against,
  CORE,
  extension,
  issuesOf,
  observation,
  patient,
  profile,
  slicedBy,
  TEST,
} from '../../tests/support/validation.js';
import { memorySource } from '../fhir/source.js';
import { verdictOf } from '../issues/verdict.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { withSnapshot } from '../snapshot/resolve.js';
import { createChecker } from './checker.js';

const CODES = `${TEST}codes`;
const coded = (code: string) => ({ coding: [{ system: CODES, code }] });
const limit = (name: string, value: object) => ({ extension: [{ url: CORE + name, ...value }] });

describe('a profile with a faulty element', () => {
  const faulty = profile('Faulty', 'Patient', { 'Patient.nose': { min: 1 }, 'Patient.gender': { min: 1 } });
  const summary = (resource: object, setup = against(faulty)) =>
    issuesOf(resource, setup)
      .filter(({ severity }) => severity !== 'information')
      .map(({ rule, path, source }) => `${rule} ${path} ${source?.elementId}`);

  it('is checked but for that element, which makes the verdict incomplete', () => {
    expect(summary(patient())).toEqual([
      'cardinality-min Patient Patient.gender',
      'profile-element-unchecked Patient Patient.nose',
    ]);
    expect(verdictOf(issuesOf(patient({ gender: 'other' }), against(faulty)))).toBe('incomplete');
  });

  it.each([
    { Min: 1 },
    { fixedcode: 'female' },
    { binding: { strength: 'Required', valueSet: `${TEST}genders` } },
    { binding: { strength: 'required', valueSetUri: `${TEST}genders` } },
    { constraint: [{ key: 'a-1', severity: 'Error', human: 'Never', expression: 'true' }] },
  ])('says so when a property or a code is misspelt, also in its base: %j', (rule) => {
    const base = profile('Misspelt', 'Patient', { 'Patient.gender': rule });
    const child = profile('Child', 'Patient', {}, { baseDefinition: base.url });
    for (const setup of [against(base), against(child, base)])
      expect(summary(patient({ gender: 'other' }), setup)).toContain(
        'profile-element-unchecked Patient Patient.gender',
      );
  });

  it('says so when its ready snapshot requires an element that the type lacks', () => {
    const element = [
      { id: 'Patient', path: 'Patient' },
      { id: 'Patient.nose', path: 'Patient.nose', min: 1 },
    ];
    const ready = { ...faulty, differential: undefined, snapshot: { element } };
    expect(summary(patient(), against(ready))).toEqual(['profile-element-unchecked Patient Patient.nose']);
  });

  it('says so in the profiles that build on it, and in those that refer to it', () => {
    const child = profile('Child', 'Patient', {}, { baseDefinition: faulty.url });
    expect(summary(patient({ gender: 'other' }), against(child, faulty))).toEqual([
      'profile-element-unchecked Patient Patient.nose',
    ]);
    const referring = profile('Referring', 'Observation', {
      'Observation.subject': { type: [{ code: 'Reference', targetProfile: [faulty.url] }] },
    });
    const resource = observation({ contained: [patient({ id: 'p', gender: 'other' })], subject: { reference: '#p' } });
    expect(summary(resource, against(referring, faulty))).toEqual([
      'profile-element-unchecked Observation.contained[0] Patient.nose',
    ]);
  });
});

describe('a definition of the wrong shape', () => {
  it('costs the check that reads it, if nothing has noticed the shape before', () => {
    const valueSet = { resourceType: 'ValueSet', url: `${TEST}set`, compose: { include: [{ system: CODES }] } };
    const bound = profile('Bound', 'Patient', {
      'Patient.gender': { min: 1 },
      'Patient.maritalStatus': { binding: { strength: 'required', valueSet: valueSet.url } },
    });
    const source = memorySource({ name: 'test', origin: 'local' }, [bound, valueSet]);
    const failing = (error: Error) => {
      const read = (entry) => {
        if (entry.resourceType === 'ValueSet') throw error;
        return source.read(entry);
      };
      const checker = createChecker(bundledDefinitions('R4').with([{ ...source, read }]));
      return checker.check(patient({ maritalStatus: coded('a') }), { profiles: [bound.url] }).issues;
    };
    const issues = failing(new TypeError('include.map is not a function'));
    expect(issues).toContainEqual(
      expect.objectContaining({ rule: 'definition-misshapen', path: 'Patient.maritalStatus', undecided: true }),
    );
    expect(issues).toContainEqual(expect.objectContaining({ rule: 'cardinality-min' }));
    expect(() => failing(new Error('The download failed.'))).toThrow('download');
  });

  const flag = extension('flag', 'Observation', { 'Extension.value[x]': { type: [{ code: 'boolean' }] } });
  const base = profile('Base', 'Observation', {
    Observation: { constraint: [{ key: 'b-1', severity: 'error', human: 'Dated', expression: 'issued.exists()' }] },
    'Observation.extension:flag': { max: '1', type: [{ code: 'Extension', profile: [flag.url] }] },
    'Observation.code': { binding: { strength: 'required', valueSet: `${TEST}set` } },
    'Observation.subject': {
      type: [{ code: 'Reference', targetProfile: [`${CORE}Patient`], aggregation: ['contained'] }],
    },
    'Observation.value[x]': { type: [{ code: 'Quantity' }], maxValueQuantity: { value: 9, code: 'g' } },
    'Observation.note.text': { maxLength: 5, ...limit('regex', { valueString: '[a-z]+' }) },
    'Observation.component': slicedBy('pattern', 'code', { rules: 'closed' }),
    'Observation.component:a': { min: 1, max: '1' },
    'Observation.component:a.code': { patternCodeableConcept: coded('a') },
  });
  const imposing = limit('structuredefinition-imposeProfile', { valueCanonical: base.url });
  const child = profile(
    'Child',
    'Observation',
    { 'Observation.status': { fixedCode: 'final' } },
    { baseDefinition: base.url, ...imposing },
  );
  const others = [
    { resourceType: 'CodeSystem', url: CODES, content: 'complete', concept: [{ code: 'a', concept: [{ code: 'b' }] }] },
    {
      resourceType: 'ValueSet',
      url: `${TEST}set`,
      compose: { include: [{ system: CODES, concept: [{ code: 'a' }] }] },
    },
    { resourceType: 'ImplementationGuide', url: `${TEST}guide`, global: [{ type: 'Observation', profile: child.url }] },
  ];
  const stated = [flag, base, child];
  const loaded = bundledDefinitions('R4').with([memorySource({ name: 'test', origin: 'local' }, stated)]);
  /** As a package has them: a snapshot of the elements that they constrain, and no differential. */
  const ready = stated.map((structure) => {
    const { differential, snapshot, ...header } = withSnapshot(structure, loaded);
    const ids = differential!.element.map(({ id }) => id!);
    const element = snapshot!.element
      .filter(({ id }) => ids.some((other) => other.startsWith(id!)))
      .map(({ mapping, alias, short, definition, comment, requirements, ...rules }) => rules);
    return { ...header, snapshot: { element } };
  });
  const instance = observation({
    meta: { profile: [child.url] },
    extension: [{ url: flag.url, valueBoolean: true }],
    code: coded('b'),
    subject: { reference: 'Patient/1' },
    valueQuantity: { value: 10, code: 'g' },
    note: [{ text: 'Longer' }],
    component: [{ code: coded('a') }, { code: coded('b') }],
  });

  const pointersIn = (value: unknown): string[][] =>
    typeof value === 'object' && value
      ? Object.entries(value).flatMap(([key, inner]) => [[key], ...pointersIn(inner).map((rest) => [key, ...rest])])
      : [];

  it.each([
    ['differentials', [...stated, ...others]],
    ['snapshots', ready.concat(others)],
  ])('never makes validation throw, among %s', (_, definitions) => {
    const pointers = pointersIn(definitions).filter((pointer) => pointer.length > 1 && pointer[1] !== 'resourceType');
    const shapes = [undefined, null, 7, true, '', 'text', {}, { url: 7 }, [], [null], [7], ['text'], [{}], [[]]];
    const property = fc.property(fc.constantFrom(...pointers), fc.constantFrom(...shapes), (pointer, shape) => {
      const changed = JSON.parse(JSON.stringify(definitions));
      pointer.slice(0, -1).reduce((holder, key) => holder[key], changed)[pointer.at(-1)!] = shape;
      const issues = issuesOf(instance, { definitions: JSON.parse(JSON.stringify(changed)) });
      expect(verdictOf(issues)).not.toBe('valid');
    });
    fc.assert(property, { seed: 11, numRuns: 60, endOnFailure: true });
  });
});

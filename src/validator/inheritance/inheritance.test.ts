import { describe, expect, it } from 'vitest';
import {
  against,
  bundle,
  checkerFor,
  CORE,
  errorsOf,
  faultsOf,
  issuesOf,
  observation,
  patient,
  profile,
  slicedBy,
  TEST,
} from '../../../tests/support/validation.js';
import { memorySource } from '../../fhir/source.js';
import { bundledDefinitions } from '../../packages/bundled.js';
import { withSnapshot } from '../../snapshot/resolve.js';
import { Compiler } from '../compiler.js';
import { findUnworkableSlicing } from '../slicing-faults.js';

const [A, B] = [`${TEST}alpha`, `${TEST}bravo`];
const loaded = (...definitions) =>
  bundledDefinitions('R4').with([memorySource({ name: 'test', origin: 'local' }, definitions)]);
const childOf = (parent, elements = {}, name = 'Child') =>
  profile(name, parent.type, elements, { baseDefinition: parent.url });
const withReadySnapshot = (structure, ...others) => ({
  ...withSnapshot(structure, loaded(structure, ...others)),
  differential: undefined,
});
/** Its snapshot is that of the base type, so it has lost all that its parent says. */
const forgetful = (parent) => ({ ...withReadySnapshot(profile('Child', parent.type, {})), baseDefinition: parent.url });
const invariant = (expression: string, key = 'p-1') => ({
  constraint: [{ key, severity: 'error', human: 'Rule', expression }],
});

const born = profile('Born', 'Patient', { 'Patient.birthDate': { min: 1 } });
const bySystem = profile('Parent', 'Patient', {
  'Patient.identifier': slicedBy('value', 'system'),
  'Patient.identifier:a': {},
  'Patient.identifier:a.system': { fixedUri: A },
  'Patient.identifier:a.value': { min: 1 },
  'Patient.identifier:b': {},
  'Patient.identifier:b.system': { fixedUri: B },
});

describe('a ready snapshot that has lost a rule of its parent', () => {
  const reference = (more: object) => ({ 'Patient.link.other': { type: [{ code: 'Reference', ...more }] } });
  const linked = (to: string) => ({
    contained: to === '#p' ? [patient({ id: 'p' })] : undefined,
    link: [{ type: 'seealso', other: { reference: to } }],
  });
  const maximum = {
    url: `${CORE}elementdefinition-maxValueSet`,
    valueCanonical: 'http://hl7.org/fhir/ValueSet/marital-status',
  };
  const limited = { strength: 'extensible', valueSet: maximum.valueCanonical, extension: [maximum] };

  it.each([
    ['cardinality-min Patient', { 'Patient.gender': { min: 1 } }, {}],
    ['value-fixed Patient.active', { 'Patient.active': { fixedBoolean: true } }, { active: false }],
    ['value-length Patient.name[0].text', { 'Patient.name.text': { maxLength: 2 } }, { name: [{ text: 'Test' }] }],
    ['invariant-failed Patient', { Patient: invariant('active.exists()') }, {}],
    [
      'type-not-allowed Patient.deceased.ofType(boolean)',
      { 'Patient.deceased[x]': { type: [{ code: 'dateTime' }] } },
      { deceasedBoolean: true },
    ],
    [
      'binding-maximum Patient.maritalStatus',
      { 'Patient.maritalStatus': { binding: limited } },
      { maritalStatus: { text: 'Other' } },
    ],
    ['reference-target-profile Patient.link[0].other', reference({ targetProfile: [born.url] }), linked('#p')],
    ['reference-aggregation Patient.link[0].other', reference({ aggregation: ['contained'] }), linked('Patient/1')],
    ['reference-versioning Patient.link[0].other', reference({ versioning: 'specific' }), linked('Patient/1')],
  ])('still gives %s', (fault, elements, content) => {
    const parent = profile('Parent', 'Patient', elements);
    const errors = errorsOf(patient(content), against(forgetful(parent), parent, born));
    expect(errors.map(({ rule, path }) => `${rule} ${path}`)).toEqual([fault]);
    expect(errors[0].source?.profile).toBe(parent.url);
  });

  it("still holds items to the parent's slices, two generations on", () => {
    const child = forgetful(bySystem);
    const grandchild = childOf(child, { 'Patient.active': { min: 1 } }, 'Grandchild');
    const resource = patient({ active: true, identifier: [{ system: A }] });
    expect(faultsOf(resource, against(grandchild, child, bySystem))).toEqual(['cardinality-min Patient.identifier[0]']);
  });

  it('reports and traces only the profile that was asked for', () => {
    const checker = checkerFor({ definitions: [forgetful(born), born] });
    const { profiles, matches } = checker.check(patient(), { profiles: [`${TEST}Child`], trace: true });
    expect(profiles).toEqual([`${TEST}Child`]);
    expect([...matches!.values()].flat().map((match) => match.profile)).toEqual([`${TEST}Child`]);
  });
});

describe('a profile that repeats all that its parent says', () => {
  it('leaves nothing of the parent to check again', () => {
    const child = childOf(bySystem, { 'Patient.identifier:a': { min: 1 }, 'Patient.gender': { min: 1 } });
    const { rules } = new Compiler(loaded(child, bySystem), {}).profile(child.url);
    expect(rules?.inherited).toEqual([]);
  });
});

describe('a narrowed sliced element', () => {
  const findings = (resource: object, ...definitions) =>
    issuesOf(resource, against(definitions[0], ...definitions.slice(1)))
      .filter(({ severity }) => severity !== 'information')
      .map(({ rule, path }) => `${rule} ${path}`);

  it('keeps its slices and blames nobody, whether or not the parent is loaded', () => {
    const child = childOf(bySystem, { 'Patient.identifier.system': { fixedUri: A } });
    const resource = patient({ identifier: [{ system: A }] });
    expect(findings(resource, child, bySystem)).toEqual(['cardinality-min Patient.identifier[0]']);
    expect(findings(resource, withReadySnapshot(child, bySystem))).toEqual(['cardinality-min Patient.identifier[0]']);
    expect(findUnworkableSlicing(child, loaded(child, bySystem))).toEqual([]);
  });

  it("keeps the slices of a Bundle's entries", () => {
    const parent = profile('Parent', 'Bundle', {
      'Bundle.entry': slicedBy('type', 'resource'),
      'Bundle.entry:person': {},
      'Bundle.entry:person.resource': { type: [{ code: 'Patient', profile: [born.url] }] },
      'Bundle.entry:result': {},
      'Bundle.entry:result.resource': { type: [{ code: 'Observation' }] },
    });
    const child = childOf(parent, { 'Bundle.entry.resource': { type: [{ code: 'Patient' }] } });
    expect(findings(bundle('collection', [patient({ id: 'p' })]), child, parent, born)).toEqual([
      'cardinality-min Bundle.entry[0].resource',
    ]);
  });

  it("holds an item that leaves a narrowed slice to the parent's slice", () => {
    const coding = (code: string) => ({ system: A, code });
    const parent = profile('Parent', 'Observation', {
      'Observation.component': slicedBy('pattern', 'code'),
      'Observation.component:a': {},
      'Observation.component:a.code': { patternCodeableConcept: { coding: [coding('a')] } },
      'Observation.component:a.value[x]': { min: 1 },
    });
    const child = childOf(parent, {
      'Observation.component:a.code': { patternCodeableConcept: { coding: [coding('a'), coding('b')] } },
    });
    const resource = observation({ component: [{ code: { coding: [coding('a')] } }] });
    expect(faultsOf(resource, against(child, parent))).toEqual(['cardinality-min Observation.component[0]']);
  });
});

describe('invariants with one key', () => {
  const failures = (first, second, profiles: string[]) =>
    errorsOf(patient(), { definitions: [first, second], profiles }).map(
      ({ message }) => /It requires `(.*)`/.exec(message)?.[1],
    );
  const active = profile('Active', 'Patient', { Patient: invariant('active.exists()') });

  it('are all reported, from unrelated profiles and from a parent and its child', () => {
    const other = profile('Other', 'Patient', { Patient: invariant('gender.exists()') });
    const child = childOf(active, { Patient: invariant('gender.exists()') });
    expect(failures(active, other, [active.url, other.url])).toEqual(['active.exists()', 'gender.exists()']);
    expect(failures(active, child, [child.url]).sort()).toEqual(['active.exists()', 'gender.exists()']);
  });

  it('are reported once where they say the same', () => {
    const child = childOf(active);
    expect(failures(active, child, [active.url, child.url])).toEqual(['active.exists()']);
  });

  it('are not hidden by the base type', () => {
    const clashing = profile('Clashing', 'Patient', { Patient: invariant('gender.exists()', 'dom-2') });
    expect(faultsOf(patient(), against(clashing))).toEqual(['invariant-failed Patient']);
  });
});

it('names the version of a profile of which two are loaded', () => {
  const [older, newer] = ['1.0.0', '2.0.0'].map((version) => ({ ...born, version }));
  const message = (definitions: object[]) =>
    errorsOf(patient(), { definitions, profiles: [`${born.url}|1.0.0`] })[0].message;
  expect(message([older, newer])).toContain('the profile `Born` (version 1.0.0) requires');
  expect(message([older])).toContain('the profile `Born` requires');
});

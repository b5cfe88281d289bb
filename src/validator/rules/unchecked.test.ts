import { describe, expect, it } from 'vitest';
import { CORE, extension, patient, profile, TEST } from '../../../tests/support/validation.js';
import { memorySource } from '../../fhir/source.js';
import { bundledDefinitions } from '../../packages/bundled.js';
import { createChecker } from '../checker.js';

const openIn = ({ issues }) => issues.filter(({ undecided }) => undecided).map(({ rule, path }) => `${rule} ${path}`);
const checkWith = (definitions, resource, profiles = [], identity = {}) =>
  createChecker(
    bundledDefinitions('R4').with([memorySource({ name: 'test', origin: 'local', ...identity }, definitions)]),
  ).check(resource, { profiles });
const UNKNOWN = "memberOf('http://unknown.test/ValueSet/a')";

describe('an invariant that meets something unknown', () => {
  const verdict = (expression) => {
    const constraint = [{ key: 'own-1', severity: 'error', human: 'Own', expression }];
    const own = profile('own', 'Patient', { Patient: { constraint } });
    const { issues } = checkWith([own], patient({ gender: 'other', name: [{ text: 'a'.repeat(60) }] }), [own.url]);
    return issues
      .filter(({ source }) => source?.constraintKey === 'own-1')
      .map(({ rule, undecided }) => (undecided ? `${rule}?` : rule));
  };

  it.each([
    [`gender.where(${UNKNOWN}).empty()`, ['invariant-unchecked?']],
    [`gender.where(${UNKNOWN}).exists() implies false`, ['invariant-unchecked?']],
    [`gender.where(${UNKNOWN}).empty() or gender.exists()`, []],
    [`where(gender.where(${UNKNOWN}).empty()).exists()`, ['invariant-unchecked?']],
    [`gender.${UNKNOWN} or true`, []],
    [`gender.${UNKNOWN} and false`, ['invariant-failed']],
    [`(gender | name.text).exists($this = 'other' or ${UNKNOWN})`, []],
    ["name.text.matches('^([a-z]+ ?)+!$')", ['invariant-failed']],
    [String.raw`name.text.matches('^(a+)+\\1b').not()`, ['invariant-unusable?']],
    [undefined, ['invariant-unchecked?']],
  ])('%s gives %j', (expression, expected) => expect(verdict(expression)).toEqual(expected));
});

describe('what cannot be decided', () => {
  it("includes an extension's context", () => {
    const colour = extension('colour', { type: 'fhirpath', expression: `Patient.where(gender.${UNKNOWN})` }, {});
    const resource = patient({ extension: [{ url: colour.url, valueString: 'red' }], gender: 'other' });
    expect(openIn(checkWith([colour], resource))).toEqual(['extension-context-unchecked Patient.extension[0]']);
  });

  it("includes the bundled extensions, where another version of HL7's pack is pinned", () => {
    const dependencies = [{ packageId: 'hl7.fhir.uv.extensions.r4', version: '1.0.0' }];
    const run = (name) =>
      checkWith([], patient({ extension: [{ url: CORE + name, valueBoolean: true }] }), [], { dependencies });
    expect(openIn(run('patient-mothersMaidenName'))).toEqual([
      'extension-other-version Patient.extension[0].value.ofType(boolean)',
    ]);
    expect(openIn(run('patient-withdrawn'))).toEqual(['extension-unchecked Patient.extension[0]']);
  });

  it('includes the elements of a resource type whose definition lists none', () => {
    const pond = {
      ...profile('Pond', 'Pond', {}),
      url: `${CORE}Pond`,
      derivation: 'specialization',
      baseDefinition: `${CORE}DomainResource`,
      differential: undefined,
      snapshot: { element: [{ id: 'Pond', path: 'Pond' }] },
    };
    expect(openIn(checkWith([pond], { resourceType: 'Pond', depth: 1 }))).toEqual(['element-undescribed Pond']);
  });

  it('includes compliance with a profile that has constraints of its own', () => {
    const constraint = [{ key: 'own-1', severity: 'error', human: 'Own', expression: 'name.exists()' }];
    const strict = profile('strict', 'Patient', { Patient: { constraint } });
    const claim = [{ url: `${CORE}structuredefinition-compliesWithProfile`, valueCanonical: strict.url }];
    const loose = { ...profile('loose', 'Patient', { 'Patient.name': { min: 1 } }), extension: claim };
    expect(openIn(checkWith([strict], loose))).toEqual([
      'structure-compliance-unchecked StructureDefinition.extension[0]',
    ]);
  });

  it.each([
    { resourceType: 'QuestionnaireResponse', status: 'completed' },
    {
      resourceType: 'Questionnaire',
      status: 'active',
      derivedFrom: [`${TEST}form`],
      item: [{ linkId: 'a', type: 'choice', answerValueSet: `${TEST}codes` }],
    },
    profile('bound', 'Patient', {
      'Patient.maritalStatus': { binding: { strength: 'required', valueSet: `${TEST}codes` } },
    }),
  ])('does not include what could never be an error of a $resourceType', (resource) => {
    const report = checkWith([], resource);
    expect([report.issues.some(({ unchecked }) => unchecked), openIn(report)]).toEqual([true, []]);
  });
});

it('takes a fragment in an instance of a logical model for a plain URI', () => {
  const elements = { Link: {}, 'Link.url': { min: 0, max: '1', type: [{ code: 'uri' }] } };
  const model = {
    ...profile('Link', 'Link', elements),
    kind: 'logical',
    derivation: 'specialization',
    baseDefinition: `${CORE}Element`,
  };
  expect(checkWith([model], { url: '#pending' }, [model.url]).issues).toEqual([]);
});

it('allows a context on a type that extends a logical model by name', () => {
  const run = (root) => {
    const named = {
      ...profile('named', 'string', { string: root }),
      kind: 'primitive-type',
      context: [{ type: 'element', expression: 'Hook.extension' }],
    };
    return checkWith([], named).issues.filter(({ rule }) => rule === 'structure-context').length;
  };
  const extension = [{ url: 'http://hl7.org/fhir/tools/StructureDefinition/json-name', valueString: 'pond.depth' }];
  expect([run({ extension }), run({})]).toEqual([0, 1]);
});

it('says that a signature is not verified', () => {
  const signature = { when: '2020-01-01T00:00:00Z' };
  const { issues } = createChecker(bundledDefinitions('R5')).check({
    resourceType: 'Bundle',
    type: 'collection',
    signature,
  });
  expect(issues).toMatchObject([{ rule: 'bundle-signature-unchecked', path: 'Bundle.signature', unchecked: true }]);
});

it('refuses sampled data that disagrees with its offsets', () => {
  const valueSampledData = { origin: { value: 0 }, intervalUnit: 's', dimensions: 1, offsets: '1 2', data: '1 2 3' };
  const { issues } = createChecker(bundledDefinitions('R5')).check({
    resourceType: 'Parameters',
    parameter: [{ name: 'a', valueSampledData }],
  });
  expect(issues).toMatchObject([{ rule: 'sampled-data', severity: 'error' }]);
});

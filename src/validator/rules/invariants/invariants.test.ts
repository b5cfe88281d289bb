import { describe, expect, it } from 'vitest';
import { checkerFor } from '../../../../tests/support/validation.js';
import { memorySource } from '../../../fhir/source.js';
import { bundledDefinitions } from '../../../packages/bundled.js';
import { createChecker } from '../../checker.js';

const URL = 'http://example.org/StructureDefinition/constrained';

function invariantIssues(resource, { release = 'R4', path = 'Patient', ...constraint } = {}) {
  const profile = {
    resourceType: 'StructureDefinition',
    url: URL,
    name: 'Constrained',
    kind: 'resource',
    type: 'Patient',
    baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Patient',
    derivation: 'constraint',
    differential: {
      element: [
        { id: path, path, constraint: [{ key: 'own-1', severity: 'error', human: 'Own rule', ...constraint }] },
      ],
    },
  };
  const definitions = bundledDefinitions(release).with([memorySource({ name: 'test', origin: 'local' }, [profile])]);
  const text = JSON.stringify(resource);
  const { issues } = createChecker(definitions).check(text, { profiles: constraint.expression ? [URL] : [] });
  return issues
    .filter(({ rule, source }) => rule.startsWith('invariant-') && source.constraintKey !== 'dom-6')
    .map((issue) => ({
      ...issue,
      key: issue.source.constraintKey,
      underlined: text.slice(issue.range.start, issue.range.end),
    }));
}

const patient = (fields) => ({ resourceType: 'Patient', ...fields });
const named = (period) => patient({ name: [{ family: 'Test', period }] });

describe('core invariants', () => {
  it("lets an operation's resource parameter have a target profile in R4, as R5 does", () => {
    const keys = (type) =>
      invariantIssues({
        resourceType: 'OperationDefinition',
        name: 'Find',
        parameter: [{ name: 'a', use: 'in', min: 0, max: '1', type, targetProfile: [URL] }],
      }).map(({ key }) => key);
    expect(keys('Patient')).toEqual([]);
    expect(keys('string')).toEqual(['opd-3']);
  });

  it('says what was found, at the element', () => {
    expect(invariantIssues(named({ start: '2021-01-01', end: '2020-01-01' }))).toMatchObject([
      {
        rule: 'invariant-failed',
        key: 'per-1',
        severity: 'error',
        path: 'Patient.name[0].period',
        underlined: '"period"',
        message: expect.stringContaining('Found `start` = `2021-01-01`, `end` = `2020-01-01`.'),
      },
    ]);
  });

  it('compares times across zones', () => {
    expect(invariantIssues(named({ start: '2020-01-02T08:00:00+10:00', end: '2020-01-01T23:00:00Z' }))).toEqual([]);
  });

  it('follows each release on a day that spans a time', () => {
    const period = { start: '2020-01-01', end: '2020-01-01T06:00:00Z' };
    expect(invariantIssues(named(period))).toMatchObject([
      { key: 'per-1', message: expect.stringContaining('less precise') },
    ]);
    expect(invariantIssues(named(period), { release: 'R5' })).toEqual([]);
  });

  it('reads que-12 as its text does', () => {
    const when = { question: 'a', operator: 'exists', answerBoolean: true };
    const item = [
      { linkId: 'a', type: 'string' },
      { linkId: 'b', type: 'string', enableWhen: [when, when] },
    ];
    expect(invariantIssues({ resourceType: 'Questionnaire', status: 'draft', item })).toMatchObject([
      { key: 'que-12', path: 'Questionnaire.item[1]' },
    ]);
  });
});

describe("a profile's invariants", () => {
  it('have the severity that they state', () => {
    expect(invariantIssues(patient(), { expression: 'name.exists()', severity: 'warning' })).toMatchObject([
      {
        rule: 'invariant-failed',
        severity: 'warning',
        path: 'Patient',
        message: expect.stringContaining('Found no `name`.'),
      },
    ]);
  });

  it('fail unless they give true', () => {
    expect(invariantIssues(patient(), { expression: "gender = 'male'" })).toMatchObject([{ rule: 'invariant-failed' }]);
    expect(invariantIssues(patient({ gender: 'male' }), { expression: "gender = 'male'" })).toEqual([]);
  });

  it.each([
    "maritalStatus.memberOf('http://example.org/ValueSet/absent')",
    'managingOrganization.resolve().active',
    "conformsTo('http://example.org/StructureDefinition/absent')",
  ])('are unchecked when %s cannot be known', (expression) => {
    const fields = {
      maritalStatus: { coding: [{ system: 'http://snomed.info/sct', code: '87915002' }] },
      managingOrganization: { reference: 'Organization/1' },
    };
    expect(invariantIssues(patient(fields), { expression })).toMatchObject([
      { rule: 'invariant-unchecked', unchecked: true },
    ]);
  });

  it("are the author's fault when they cannot be evaluated", () => {
    expect(invariantIssues(patient(), { expression: 'name.exist()' })).toMatchObject([
      { rule: 'invariant-unusable', severity: 'warning' },
    ]);
  });

  it('see the container as %resource when they are stated on `contained`', () => {
    const container = patient({
      id: 'outer',
      contained: [{ resourceType: 'Organization', id: 'o', name: 'O' }],
      managingOrganization: { reference: '#o' },
    });
    expect(
      invariantIssues(container, { path: 'Patient.contained', expression: "%resource.id = 'outer' and id = 'o'" }),
    ).toEqual([]);
  });

  it('may cast several items before R5 only', () => {
    const [twice, expression] = [patient({ name: [{ text: 'a' }, { text: 'b' }] }), '(name as HumanName).exists()'];
    expect(invariantIssues(twice, { expression })).toEqual([]);
    expect(invariantIssues(twice, { expression, release: 'R5' })).toMatchObject([
      { rule: 'invariant-failed', path: 'Patient' },
    ]);
  });

  it("may call a FHIR primitive by FHIRPath's type name before R5 only", () => {
    const [active, expression] = [patient({ active: true }), 'active is Boolean'];
    expect(invariantIssues(active, { expression })).toEqual([]);
    expect(invariantIssues(active, { expression, release: 'R5' })).toMatchObject([{ rule: 'invariant-failed' }]);
  });
});

it("asks only a problem list's conditions for a clinical status, as R4's `con-3` means to", () => {
  const keys = (code: string) => {
    const category = [{ coding: [{ system: 'http://terminology.hl7.org/CodeSystem/condition-category', code }] }];
    const { issues } = checkerFor({}).check({ resourceType: 'Condition', subject: { display: 'A patient' }, category });
    return issues.map(({ source }) => source?.constraintKey);
  };
  expect(keys('encounter-diagnosis')).not.toContain('con-3');
  expect(keys('problem-list-item')).toContain('con-3');
});

describe('what a key or an extension says of a constraint', () => {
  const patient = { resourceType: 'Patient' };

  it("does not excuse an author's constraint whose key FHIR uses elsewhere", () => {
    expect(invariantIssues(patient, { key: 'ref-1', expression: 'active.exists()' })).toMatchObject([
      { rule: 'invariant-failed' },
    ]);
  });

  it('makes best practice advice, whatever its severity', () => {
    const extension = [
      { url: 'http://hl7.org/fhir/StructureDefinition/elementdefinition-bestpractice', valueBoolean: true },
    ];
    expect(invariantIssues(patient, { extension, expression: 'active.exists()' })).toMatchObject([
      { rule: 'invariant-best-practice', severity: 'information' },
    ]);
  });

  it.each([
    ['R4', { valueTiming: { repeat: { offset: 5, when: ['MORN', 'C'] } } }, 'tim-9'],
    ['STU3', { valueAge: { value: 5 } }, 'age-1'],
  ])('is read as it was meant in %s', (release, value, constraintKey) => {
    const parameters = { resourceType: 'Parameters', parameter: [{ name: 'a', ...value }] };
    expect(invariantIssues(parameters, { release })).toMatchObject([{ source: { constraintKey } }]);
  });
});

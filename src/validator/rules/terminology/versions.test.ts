import { describe, expect, it } from 'vitest';
import { briefs, issuesOfFamily, profileOf } from '../../../../tests/support/rule-family.js';
import { memorySource } from '../../../fhir/source.js';
import * as terminologyRules from '../../../issues/rules/terminology.js';
import { verdictOf } from '../../../issues/verdict.js';
import { bundledDefinitions } from '../../../packages/bundled.js';
import { createChecker } from '../../checker.js';

const check = issuesOfFamily(terminologyRules);
const INKS = 'http://print.test/inks';
const inks = (version, ...concept) => ({
  resourceType: 'CodeSystem',
  url: INKS,
  version,
  content: 'complete',
  concept,
});
const VERSIONS = [
  inks('1', { code: 'sepia' }, { code: 'jet', display: 'Jet' }),
  inks('2', { code: 'cyan' }, { code: 'jet', display: 'Jet black' }),
];
const basic = (coding) => ({ resourceType: 'Basic', code: { coding: [{ system: INKS, ...coding }] } });
const bound = (coding, include, strength = 'required') =>
  check(basic(coding), {
    definitions: [
      ...VERSIONS,
      { resourceType: 'ValueSet', url: 'urn:v', compose: { include: [{ system: INKS, ...include }] } },
      profileOf('urn:p', { path: 'Basic.code', binding: { strength, valueSet: 'urn:v' } }),
    ],
    profiles: ['urn:p'],
  });

describe('two versions of a code system', () => {
  it.each([
    [{ code: 'sepia' }, '1', []],
    [{ code: 'sepia' }, '*', []],
    [{ code: 'jet', display: 'Jet' }, '1', []],
    [{ code: 'jet', display: 'Jet black' }, '1', ['error code-display Basic.code.coding[0].display']],
    [{ code: 'cyan' }, '1', ['error binding-required Basic.code']],
    [{ code: 'sepia' }, undefined, ['error code-unknown Basic.code.coding[0].code']],
    [{ code: 'sepia', version: '2' }, '*', ['error code-unknown Basic.code.coding[0].code']],
  ])('checks %j against the version %s that its value set pins', (coding, version, expected) => {
    expect(briefs(bound(coding, { version }))).toEqual(expected);
  });

  it('names the version in messages', () => {
    expect(bound({ code: 'cyan' }, { version: '1' })[0].message).toContain(`\`${INKS}\` version \`1\``);
    expect(bound({ code: 'sepia' }, {})[0].message).toContain(`\`${INKS}\` version \`2\``);
  });
});

describe('the verdict', () => {
  it.each([
    ['required', 'incomplete'],
    ['extensible', 'valid'],
    ['preferred', 'valid'],
  ])('with an undecided %s binding is %s', (strength, verdict) => {
    const issues = bound({ system: 'urn:oid:2.999.3', code: 'a' }, { system: 'urn:oid:2.999.3' }, strength);
    expect([issues.length > 0, verdictOf(issues)]).toEqual([true, verdict]);
  });

  it.each([{ concept: 7 }, { concept: [null] }, { concept: [{ code: 7 }] }, { filter: 'x' }])(
    'is incomplete for the malformed include %j',
    (include) => {
      expect(verdictOf(bound({ code: 'jet' }, include))).toBe('incomplete');
    },
  );
});

describe('a code that a profile fixes', () => {
  const coding = { system: INKS, code: 'jet' };
  const patient = { resourceType: 'Patient', maritalStatus: { coding: [coding] } };
  it.each([
    [{ path: 'Patient.maritalStatus', patternCodeableConcept: { coding: [coding] } }, []],
    [{ path: 'Patient.maritalStatus.coding', patternCoding: coding }, []],
    [{ path: 'Patient.maritalStatus.coding.code', fixedCode: 'jet' }, []],
    [
      { path: 'Patient.maritalStatus.coding.system', fixedUri: INKS },
      ['warning binding-extensible Patient.maritalStatus'],
    ],
  ])('gets no advice from an extensible binding: %j', (element, expected) => {
    expect(
      briefs(check(patient, { definitions: [VERSIONS[0], profileOf('urn:p', element)], profiles: ['urn:p'] })),
    ).toEqual(expected);
  });

  it('must still meet a required binding', () => {
    const definitions = [profileOf('urn:p', { path: 'Patient.gender', fixedCode: 'jet' })];
    expect(briefs(check({ resourceType: 'Patient', gender: 'jet' }, { definitions, profiles: ['urn:p'] }))).toEqual([
      'error binding-required Patient.gender',
    ]);
  });
});

describe('the bundled terminology, standing in for a pinned version', () => {
  const dependencies = [{ packageId: 'hl7.terminology.r4', version: '5.5.0' }];
  const checker = createChecker(
    bundledDefinitions('R4').with([memorySource({ name: 'guide', origin: 'local', dependencies }, [])]),
  );
  const issuesOf = (resource) => checker.check(resource).issues.filter(({ rule }) => /^(code|binding)-/.test(rule));

  it('only warns of a code that it lacks, and says why', () => {
    const coding = [{ system: 'http://terminology.hl7.org/CodeSystem/organization-type', code: 'pharmacy' }];
    expect(issuesOf({ resourceType: 'Organization', name: 'A', type: [{ coding }] })).toMatchObject([
      {
        rule: 'code-unknown',
        severity: 'warning',
        message: expect.stringContaining('stands in for `hl7.terminology.r4#5.5.0`'),
      },
    ]);
  });

  it('leaves a required binding undecided, unless the core or the value set itself refuses the code', () => {
    const status = (system) =>
      issuesOf({ resourceType: 'Condition', clinicalStatus: { coding: [{ system, code: 'dormant' }] } });
    expect(verdictOf(status('http://terminology.hl7.org/CodeSystem/condition-clinical'))).toBe('incomplete');
    expect(verdictOf(status(INKS))).toBe('invalid');
    expect(verdictOf(issuesOf({ resourceType: 'Patient', gender: 'jet' }))).toBe('invalid');
  });
});

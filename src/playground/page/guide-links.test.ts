import { describe, expect, it } from 'vitest';
import type { Diagnosis } from '../../language/types.js';
import type { Issue } from '../../issues/issue.js';
import { GuideLinks } from './guide-links.js';

const CORE = 'http://hl7.org/fhir/StructureDefinition/';
const OWN = 'https://a.test/StructureDefinition/obs';

const links = new GuideLinks([
  [OWN, '../a/StructureDefinition-obs.html'],
  [`${CORE}Observation`, 'https://hl7.org/fhir/R4/observation.html'],
  [`${CORE}Period`, 'https://hl7.org/fhir/R4/datatypes.html#Period'],
]);
const rule = (issue: Partial<Issue>, profiles: string[] = []) =>
  links.rule(
    { path: '', ...issue } as Issue,
    { profiles: profiles.map((url) => ({ url })), resourceType: 'Observation' } as Diagnosis,
  );

describe('GuideLinks', () => {
  it('leads to the element or the constraint that states a rule', () => {
    const source = { profile: `${OWN}|1.0`, elementId: 'Observation.value[x]' };
    expect(rule({ source })).toBe('../a/StructureDefinition-obs-definitions.html#Observation.value[x]');
    expect(rule({ source: { ...source, constraintKey: 'a-1' } })).toBe('../a/StructureDefinition-obs.html#inv-snap');
  });

  it("leads to the specification's page for a core rule", () => {
    expect(rule({ source: { profile: `${CORE}Period`, elementId: 'Period.end' } })).toBe(
      'https://hl7.org/fhir/R4/datatypes-definitions.html#Period.end',
    );
    expect(rule({ path: 'Observation.value.ofType(Quantity).unit' })).toBe(
      'https://hl7.org/fhir/R4/observation-definitions.html#Observation.value_x_',
    );
  });

  it('falls back on the element of the profile in force', () => {
    expect(rule({ path: 'Observation.note[1].text' }, [OWN])).toMatch(/obs-definitions.html#Observation.note$/);
  });

  it('makes no link of a URL that the guide does not know', () => {
    expect([links.page('javascript:alert(1)'), links.page('https://b.test/x'), rule({})]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });
});

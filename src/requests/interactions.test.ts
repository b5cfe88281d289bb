import { describe, expect, it } from 'vitest';
import { BASE, CLINIC } from '../../tests/fixtures/requests/clinic.js';
import type { FhirRelease } from '../fhir/release.js';
import type { Bundle, OperationOutcome, Resource } from '../fhir/types.js';
import { verdictOf } from '../issues/verdict.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { createChecker } from '../validator/checker.js';
import { MemoryServer } from './server.js';

const UCUM = 'http://unitsofmeasure.org';
const STATUS = 'http://hl7.org/fhir/observation-status';
const measure = (code: string, value: number, unit: string) => ({
  code: { coding: [{ system: 'https://clinic.test/codes', code }] },
  valueQuantity: { value, unit, system: UCUM, code: unit },
});
const observation = (id: string, rest: object) => ({ resourceType: 'Observation', id, status: 'final', ...rest });
const RESOURCES = [
  ...CLINIC,
  observation('weight', { ...measure('weight', 70.4, 'kg'), status: 'corrected' }),
  observation('pressure', {
    code: { text: 'Pressure' },
    component: [measure('high', 120, 'mm[Hg]'), measure('low', 80, 'mm[Hg]')],
  }),
  {
    resourceType: 'RiskAssessment',
    id: 'risk',
    status: 'final',
    subject: { reference: 'Patient/bo' },
    prediction: [{ outcome: { text: 'Fall' }, probabilityDecimal: 0.8 }],
  },
  {
    resourceType: 'ValueSet',
    id: 'changed',
    status: 'draft',
    compose: { include: [{ system: STATUS, concept: [{ code: 'corrected' }] }] },
  },
] as Resource[];

function client(release: FhirRelease) {
  const server = new MemoryServer(bundledDefinitions(release), BASE);
  const answer = (request: string) => server.answer(request, RESOURCES);
  /** An included resource has a plus sign. */
  const ids = (request: string) => {
    const { status, body, text } = answer(request);
    expect(status, text).toBe(200);
    return ((body as Bundle).entry ?? [])
      .map(({ resource, search }) => (search?.mode === 'include' ? '+' : '') + resource?.id)
      .join(' ');
  };
  return { answer, ids };
}

describe.each(['STU3', 'R4', 'R5'] as const)('%s', (release) => {
  const { answer, ids } = client(release);

  it.each([
    ['Observation?_id=evening&_include=Observation:subject', 'evening +ada'],
    ['Observation?_id=evening&_include=Observation:performer:Patient', 'evening'],
    ['Observation?_id=evening&_include=Observation:subject&_include=Patient:organization', 'evening +ada'],
    [
      'Observation?_id=evening&_include=Observation:subject&_include:iterate=Patient:organization',
      'evening +ada +clinic',
    ],
    ['Patient?_count=1&_revinclude=Observation:subject', 'ada +evening +ongoing'],
    ['Patient?_has:Observation:subject:date=2020', 'ada'],
    ['Organization?_has:Patient:organization:_has:Observation:subject:_id=evening', 'clinic'],
    ['Procedure?subject:Patient._has:Observation:subject:_id=undated', 'checkup'],
    ['Patient?_sort=-birthdate', 'bo ada'],
    ['Patient?_sort=-family', 'bo ada'],
    ['Observation?code=718-7&_sort=-date,_id', 'ongoing evening of-group undated'],
    ['RiskAssessment?probability=0.80', 'risk'],
    ['RiskAssessment?probability=gt0.8', ''],
    ['RiskAssessment?probability=1', 'risk'],
    ['Observation?value-quantity=70', 'weight'],
    ['Observation?value-quantity=70.0', ''],
    ['Observation?value-quantity=ap65||kg', 'weight'],
    [`Observation?value-quantity=gt70000|${UCUM}|g`, 'weight'],
    [`Observation?value-quantity=gt1|${UCUM}|m`, ''],
    ['Observation?code-value-quantity=weight$gt60', 'weight'],
    ['Observation?component-code-value-quantity=high$gt100', 'pressure'],
    ['Observation?component-code-value-quantity=low$gt100', ''],
    ['Observation?status:in=ValueSet/changed', 'weight'],
    ['Observation?_id=weight,evening&status:not-in=ValueSet/changed', 'evening'],
    ['Patient?gender:in=http://hl7.org/fhir/ValueSet/administrative-gender', 'ada bo'],
    [`Observation?status:below=${STATUS}|amended`, 'weight'],
    ['Patient?phonetic=Sampel', 'bo'],
    ['Patient?phonetic=Sam', ''],
  ])('answers %s', (request, expected) => {
    expect(ids(request)).toBe(expected);
  });

  it('reads a resource, or one of its versions', () => {
    expect(answer('Organization/clinic').body).toMatchObject({ name: 'New Clinic' });
    expect(answer('GET [base]/Organization/clinic/_history/1').body).toMatchObject({ name: 'Old Clinic' });
    expect(['Organization/clinic/_history/3', 'Patient/nobody'].map((each) => answer(each).status)).toEqual([404, 404]);
  });

  it.each(['metadata', 'Patient?_revinclude=Observation:subject', 'Patient?_summary=true&_format=xml'])(
    'gives a valid answer to %s',
    (request) => {
      const { status, text } = answer(request);
      const { issues } = createChecker(bundledDefinitions(release)).check(text);
      expect([status, issues.filter((issue) => verdictOf([issue]) === 'invalid')]).toEqual([200, []]);
    },
  );
});

describe('the parameters that shape a result', () => {
  const { answer } = client('R4');
  const keys = (request: string) => Object.keys(answer(request).body).sort().join(' ');

  it('leave out elements, and tag what is left', () => {
    expect(keys('Patient/ada?_elements=gender')).toBe('active gender id meta resourceType');
    expect(keys('Practitioner/doc?_summary=true')).toBe('id meta resourceType');
    expect(keys('Observation/evening?_summary=text')).toBe('code id meta resourceType status');
    expect(answer('Patient/ada?_elements=gender')).toMatchObject({
      isSubset: true,
      body: { meta: { tag: [{ code: 'SUBSETTED' }] } },
    });
    expect(keys('Patient/ada')).toContain('birthDate');
  });

  it('give only the count, or none', () => {
    expect(answer('Patient?_summary=count').body).toMatchObject({ total: 2 });
    expect(keys('Patient?_summary=count')).not.toContain('entry');
    expect(keys('Patient?_total=none')).not.toContain('total');
  });

  it('choose the format and the layout', () => {
    expect(answer('Patient/bo?_format=application/fhir+xml').text).toContain('<id value="bo"/>');
    expect(answer('Patient/bo?_pretty=false').text).not.toContain('\n');
  });

  it.each([
    ['Observation?code:below=http://snomed.info/sct|1&_id=evening', undefined],
    ['Observation?code:below=http://loinc.org|LP1-1', /Parameter `code:below`: It cannot be decided here/],
    ['Observation?code:in=https://clinic.test/absent', /Parameter `code:in`: It cannot be decided here/],
    ['Observation?_include=Observation:subjct', /Parameter `_include`.*Did you mean `subject`/],
    ['Observation?code-value-quantity=5', /is not `code\$value-quantity`/],
    ['Observation?value-quantity=five', /is not a number/],
    ['Patient?_sort=colour', /Parameter `_sort`: `colour` is not a search parameter/],
    ['Patient?_elements=nme', /Parameter `_elements`.*Did you mean `name`/],
    ['Patient?_format=ttl', /Parameter `_format`/],
    ['Patient/ada?gender=male', /Parameter `gender`: Only a search takes it/],
  ])('refuse %s only where an answer would mislead', (request, message) => {
    expect((answer(request).body as OperationOutcome).issue?.[0]?.details?.text).toEqual(
      message && expect.stringMatching(message),
    );
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BASE, CLINIC, SURGERY } from '../../tests/fixtures/requests/clinic.js';
import type { FhirRelease } from '../fhir/release.js';
import { memorySource } from '../fhir/source.js';
import type { Bundle, OperationOutcome, Resource } from '../fhir/types.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { createChecker } from '../validator/checker.js';
import { MemoryServer } from './server.js';

const RELEASES: FhirRelease[] = ['STU3', 'R4', 'R4B', 'R5'];

function client(server: MemoryServer, resources: Resource[] = CLINIC) {
  const bundle = (request: string) => {
    const response = server.answer(request, resources);
    expect(response.body).toMatchObject({ resourceType: 'Bundle', type: 'searchset' });
    return response.body as Bundle;
  };
  const ids = (request: string) => (bundle(request).entry ?? []).map(({ resource }) => resource!.id).join(' ');
  const refusal = (request: string) => {
    const { status, body } = server.answer(request, resources);
    return { status, issues: (body as OperationOutcome).issue.map(({ code, details }) => `${code}: ${details!.text}`) };
  };
  return { bundle, ids, refusal };
}

describe.each(RELEASES)('%s', (release) => {
  const checker = createChecker(bundledDefinitions(release));
  const server = new MemoryServer(bundledDefinitions(release), BASE);
  const { bundle, ids } = client(server);

  it.each([
    ['Patient', 'ada bo'],
    ['GET [base]/Patient?_id=bo', 'bo'],
    ['GET https://elsewhere.test/r4/Patient\n  ?gender=female\n  &active=true HTTP/1.1', 'ada'],
    ['Patient\n  ?gender=female', 'ada'],
    ['Patient?gender=', 'ada bo'],
    // token
    ['Patient?gender=female,male', 'ada bo'],
    ['Patient?gender=female&gender=male', ''],
    ['Patient?gender=http://hl7.org/fhir/administrative-gender|male', 'bo'],
    ['Patient?gender:not=female', 'bo'],
    ['Patient?active:not=true', 'bo'],
    ['Patient?active:missing=true', 'bo'],
    ['Patient?identifier=https://clinic.test/mrn|', 'ada'],
    ['Patient?identifier=https://clinic.test/mrn|A\\,1\\|x', 'ada'],
    ['Patient?identifier=|loose', 'ada'],
    ['Patient?identifier=|A\\,1\\|x', ''],
    ['Observation?code=http://snomed.info/sct|718-7', ''],
    ['Observation?code:text=hemo&_id=undated', 'undated'],
    // string
    ['Patient?name=ejem', 'ada'],
    ['Patient?name=maria', 'ada'],
    ['Patient?name=official', ''],
    ['Patient?family=mpl', ''],
    ['Patient?family:contains=mpl', 'ada bo'],
    ['Patient?family:exact=Ejemplo', ''],
    ['Patient?family:exact=Ej%C3%A9mplo', 'ada'],
    // date
    ['Patient?birthdate=1980', 'ada'],
    ['Patient?birthdate=1990-06', ''],
    ['Patient?birthdate=ne1980-05', 'bo'],
    ['Patient?birthdate=gt1980-05-17', 'bo'],
    ['Patient?birthdate=ge1980-05-17&birthdate=lt1990', 'ada'],
    ['Patient?birthdate=le1990', 'ada bo'],
    ['Patient?birthdate=ap1980-06-01', 'ada'],
    ['Observation?date=2020-05-01', 'evening'],
    ['Observation?date=2020-05-02T03:30:00+02:00', 'evening'],
    ['Observation?date=2022', ''],
    ['Observation?date=gt2999', 'ongoing'],
    ['Observation?date=sa2021', 'ongoing'],
    ['Observation?date=eb2021', 'evening'],
    ['Observation?_lastUpdated=gt2024-02', 'evening'],
    // reference
    ['Observation?subject=Patient/ada', 'evening ongoing'],
    ['Observation?subject=ada', 'evening ongoing of-group'],
    ['Observation?subject:Group=ada', 'of-group'],
    ['Observation?patient=bo', 'undated'],
    [`Observation?subject=${BASE}/Patient/bo`, 'undated'],
    ['Observation?subject=https://elsewhere.test/Patient/bo', ''],
    ['Patient?organization=Organization/clinic', 'ada'],
    // uri
    [`Procedure?_profile=${SURGERY}`, 'operation'],
    ['Procedure?_profile=https://clinic.test/', ''],
    ['Procedure?_profile:below=https://clinic.test/', 'operation'],
    [`Procedure?_profile:above=${SURGERY}/v2`, 'operation'],
    ['Procedure?_profile:below=https://clinic.test/Structure', ''],
    [`Procedure?_profile:above=${SURGERY}2`, ''],
    // chains
    ['Observation?subject.family=sample', 'undated'],
    ['Observation?patient.organization.name=old', 'evening ongoing'],
    ['Observation?patient.organization.name=new', ''],
    [`Procedure?subject:Patient.identifier=11111111&_profile=${SURGERY}`, 'operation'],
    // only the newest version is searched
    ['Organization?name=old', ''],
    ['Organization?name=new', 'clinic'],
    // $everything
    ['Patient/ada/$everything', 'ada evening ongoing clinic doc photo'],
    ['Patient/bo/$everything', 'bo undated checkup'],
    ['Patient/$everything?_type=Patient,Procedure&_type=Binary', 'ada bo checkup photo'],
    ['Patient/ada/$everything?start=2021-01-01', 'ada ongoing clinic'],
    ['Patient/ada/$everything?end=2020-05-01&_type=Observation', 'evening'],
    ['Patient/bo/$everything?start=2021&end=2021', 'bo undated checkup'],
    ['Patient/ada/$everything?_since=2024-03-01T00:00:00Z', 'evening'],
  ])('%s', (request, expected) => {
    expect(ids(request)).toBe(expected);
  });

  it.each([
    'Patient/$everything?_type=Patient,Observation,Organization',
    'Patient/ada/$everything?_count=2&_offset=2',
    'Procedure',
    'Patient?_id=none',
  ])('answers %s with a Bundle that the validator accepts', (request) => {
    const { issues } = checker.check(bundle(request));
    expect(issues.filter(({ severity }) => severity === 'error' || severity === 'fatal')).toEqual([]);
  });

  it('says which version a reference means when the Bundle holds two', () => {
    const patient = { resourceType: 'Patient', id: 'cy', managingOrganization: { reference: 'Organization/clinic' } };
    const both = client(server, [...CLINIC, patient]).bundle('Patient/$everything?_type=Patient,Organization');
    expect(both.entry![2]!.resource).toMatchObject({
      managingOrganization: { reference: 'Organization/clinic/_history/2' },
    });
    expect(patient.managingOrganization.reference).toBe('Organization/clinic');
    expect(checker.check(both).issues.filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  it.each([
    ['family=quinones', 'cy'],
    ['name=Qui%C3%B1ones de', 'cy'],
    ['family=carreno quin', 'cy'],
    ['family=obrien', 'di'],
    ['family=o’b', 'di'],
    ['family=.', ''],
    ['family:exact=Quiñones de Prueba', ''],
    ['given=maria', ''],
    ['given:missing=true', 'di'],
  ])('searches the parts of names, without their punctuation: %s', (query, expected) => {
    const absent = { extension: [{ url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason' }] };
    const patients = [
      { resourceType: 'Patient', id: 'cy', name: [{ family: 'Carreño-Quiñones de Prueba', given: ['Ana María'] }] },
      { resourceType: 'Patient', id: 'di', name: [{ family: "O'Brien", _given: [absent] }] },
    ];
    expect(client(server, patients).ids(`Patient?${query}`)).toBe(expected);
  });

  it('finds a document, and what is in it', () => {
    const entry = [
      { resource: { resourceType: 'Composition', id: 'note', subject: [{ reference: 'Patient/ada' }] } },
      { resource: CLINIC[0] },
    ];
    if (release !== 'R5') Object.assign(entry[0]!.resource!, { subject: { reference: 'Patient/ada' } });
    const bundles = ['document', 'transaction'].map((type) => ({ resourceType: 'Bundle', id: type, type, entry }));
    const held = client(server, bundles);
    expect([held.ids('Bundle'), held.ids('Composition')]).toEqual(['document', 'note']);
    expect(held.ids('Bundle?composition.subject:Patient.gender=female')).toBe('document');
  });

  it('refuses a parameter that the specification defines only in prose', () => {
    expect(client(server).refusal('Patient?_in=Group/1').issues).toEqual([expect.stringContaining('not supported')]);
  });

  it('returns the version that a reference names', () => {
    expect(bundle('Patient/ada/$everything?_type=Organization').entry).toMatchObject([
      { fullUrl: `${BASE}/Organization/clinic`, resource: { name: 'Old Clinic' } },
    ]);
  });
});

describe('MemoryServer', () => {
  const definitions = bundledDefinitions('R4');
  const server = new MemoryServer(definitions, BASE);
  const { bundle, ids, refusal } = client(server);

  it('gives paging links that can be followed both ways', () => {
    const link = (request: string, wanted: string) =>
      bundle(request).link!.find(({ relation }) => relation === wanted)?.url;
    const first = 'Patient/ada/$everything?_count=4&_since=';
    const second = link(first, 'next')!;
    expect([ids(first), ids(second)]).toEqual(['ada evening ongoing clinic', 'doc photo']);
    expect([bundle(second).total, link(second, 'next'), link(first, 'last')]).toEqual([6, undefined, second]);
    expect(link(second, 'previous')).toBe(`${BASE}/Patient/ada/$everything?_count=4`);
  });

  it('keeps escapes and plus signs in its links', () => {
    const request = 'Patient?identifier=A\\,1\\|x&_lastUpdated=2024-01-01T01:00:00%2B01:00';
    expect(ids(bundle(request).link![0]!.url)).toBe('ada');
  });

  it('knows the type of a reference whose target is not stored', () => {
    const observations = CLINIC.filter(({ resourceType }) => resourceType === 'Observation');
    expect(client(server, observations).ids('Observation?patient=ada')).toBe('evening ongoing');
  });

  it('follows the chains in STU3’s compartment', () => {
    const provenance = { resourceType: 'Provenance', id: 'signed', target: [{ reference: 'Observation/evening' }] };
    const stu3 = client(new MemoryServer(bundledDefinitions('STU3'), BASE), [...CLINIC, provenance]);
    expect(['ada', 'bo'].map((id) => stu3.ids(`Patient/${id}/$everything?_type=Provenance`))).toEqual(['signed', '']);
  });

  it('only counts when _count is 0', () => {
    expect(bundle('Patient?_count=0')).toMatchObject({ total: 2, link: [{ relation: 'self' }] });
    expect(bundle('Patient?_count=0').entry).toBeUndefined();
  });

  it.each([
    ['Patient?nme=a', /^not-supported: Parameter `nme`.*Did you mean `name`\?/],
    ['Patient?_filter=a', /^not-supported: Parameter `_filter`/],
    ['Patient?__proto__=1', /^not-supported: Parameter `__proto__`/],
    ['Location?near=1|2', /^not-supported: .*`near` has rules of its own/],
    ['Patient?name:fuzzy=a', /^not-supported: Parameter `name:fuzzy`.*`:exact`/],
    ['Patient?name.given=a', /^invalid: .*only a reference can be chained/],
    ['Observation?subject:Patient.colour=a', /^not-supported: .*`colour` is not a search parameter of `Patient`/],
    ['Observation?subject:Binary=1', /^invalid: .*never to `Binary`/],
    ['Patient?birthdate=2023-02-30', /^invalid: Parameter `birthdate`/],
    ['Patient?birthdate=xx2023', /^invalid: Parameter `birthdate`/],
    ['Patient?_count=-1', /^invalid: Parameter `_count`/],
    ['Patient?_count=1&_count=2', /^invalid: `_count` is given 2 times/],
    ['Patiant?name=a', /^not-supported: .*Did you mean `Patient`\?/],
    ['Patient/ada/_history', /^not-supported: `Patient\/ada\/_history`/],
    ['POST Patient', /^not-supported: `POST`/],
    ['', /^invalid: The request names no resource type/],
    ['Patient/$match', /^not-supported: `Patient\/\$match`/],
    ['Patient/$everything?name=a', /^not-supported: Parameter `name`/],
    ['Patient/$everything?_type=Obs', /^not-supported: Parameter `_type`/],
    ['Patient/$everything?start=soon', /^invalid: Parameter `start`/],
    ['Patient/$everything?start=2021&end=2020', /^invalid: .*later than `end`/],
  ])('refuses %j', (request, issue) => {
    expect(refusal(request)).toEqual({ status: 400, issues: [expect.stringMatching(issue)] });
  });

  it('names every faulty parameter at once', () => {
    expect(refusal('Patient?a=1&gender=male&b=2').issues).toEqual([
      expect.stringContaining('`a`'),
      expect.stringContaining('`b`'),
    ]);
  });

  it('answers 404 for an unknown patient', () => {
    expect(refusal('Patient/cy/$everything')).toEqual({
      status: 404,
      issues: [expect.stringContaining('`ada`, `bo`')],
    });
  });

  it('follows references inside a transaction whose resources have no ids', () => {
    const patient = 'urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0';
    const entry = [
      { fullUrl: patient, resource: { resourceType: 'Patient' } },
      { resource: { resourceType: 'Condition', subject: { reference: patient } } },
    ];
    const pasted = client(server, [{ resourceType: 'Bundle', type: 'transaction', entry } as Resource]);
    expect(pasted.ids('Patient/$everything')).toBe(`${patient.slice(9)} entry-2`);
    expect(pasted.ids(`Condition?patient=${patient.slice(9)}`)).toBe('entry-2');
  });

  it("uses a guide's own parameters, and chains through one that it mislabels", () => {
    const parameter = (code: string, type: string, expression: string) =>
      ({
        resourceType: 'SearchParameter',
        url: `${BASE}/${code}`,
        code,
        type,
        expression,
        base: ['Procedure'],
      }) as Resource;
    const own = memorySource({ name: 'guide', origin: 'local' }, [
      parameter('subject', 'token', 'Procedure.subject'),
      parameter('_profile', 'token', '_profile'),
      parameter('inner', 'token', 'Procedure.contained.id'),
      parameter('broken', 'token', 'Procedure.('),
    ]);
    const guide = client(new MemoryServer(definitions.with([own]), BASE));
    expect(guide.ids(`Procedure?subject:Patient.identifier=11111111&_profile=${SURGERY}&inner=p1`)).toBe('operation');
    expect(guide.refusal('Procedure?broken=1').issues[0]).toMatch(/`broken` cannot be evaluated/);
  });

  it('answers any mangled request', () => {
    const piece = fc.constantFrom(
      ...'Patient Observation / ? & = , | \\ % : . $everything subject date _count ge 2020'.split(' '),
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
        expect([200, 400, 404]).toContain(server.answer(`Observation?${pieces.join('')}`, CLINIC).status);
        expect([200, 400, 404]).toContain(server.answer(pieces.join(''), CLINIC).status);
      }),
      { seed: 5, numRuns: 300 },
    );
  });
});

import { describe, expect, it } from 'vitest';
import {
  against,
  bundle,
  CORE,
  errorsOf,
  faultsOf,
  issuesOf,
  observation,
  patient,
  profile,
  TEST,
} from '../../../../tests/support/validation.js';

const person = patient({ id: 'p' });
const link = (relation: string, url = `${TEST}Patient?name=a`) => ({ relation, url });
const withEntries = (type: string, ...entry: object[]) => ({ resourceType: 'Bundle', type, entry });
const rulesOf = (input: object) =>
  issuesOf(input)
    .filter(({ severity }) => severity !== 'information')
    .map(({ rule }) => rule);

describe('fullUrl', () => {
  it.each([
    [undefined, person, 'bundle-full-url-missing Bundle.entry[0]'],
    ['Patient/p', person, 'bundle-full-url Bundle.entry[0].fullUrl'],
    [`${TEST}Patient/q`, person, 'bundle-full-url Bundle.entry[0].fullUrl'],
    [`${TEST}Group/p`, person, 'bundle-full-url Bundle.entry[0].fullUrl'],
    [`${TEST}Patient/p`, patient(), 'bundle-full-url Bundle.entry[0].fullUrl'],
  ])('%s is one error', (fullUrl, resource, fault) => {
    expect(faultsOf(withEntries('collection', { fullUrl, resource }))).toEqual([fault]);
  });

  it("only suggests an id where it is not a FHIR server's", () => {
    const input = withEntries('collection', { fullUrl: `${TEST}people/7`, resource: patient() });
    expect([faultsOf(input), rulesOf(input)]).toEqual([[], ['bundle-full-url']]);
  });

  it('must be what a URN refers to', () => {
    const resource = observation({ id: 'o', subject: { reference: 'urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e' } });
    expect(rulesOf(bundle('collection', [resource]))).toEqual(['reference-not-in-bundle']);
  });
});

describe('a document', () => {
  const composition = (reference = 'Patient/p') => ({
    resourceType: 'Composition',
    id: 'c',
    status: 'final',
    type: { text: 'Note' },
    date: '2020',
    title: 'Note',
    author: [{ reference }],
  });
  const header = { identifier: { system: TEST, value: '1' }, timestamp: '2020-01-01T00:00:00Z' };
  const note = (...resources: Parameters<typeof bundle>[1]) => bundle('document', resources, header);

  it('is tied together by references in either direction', () => {
    expect(
      faultsOf(note(composition(), person, observation({ id: 'o', subject: { reference: 'Patient/p' } }))),
    ).toEqual([]);
    expect(faultsOf(note(composition(), person, observation({ id: 'o' })))).toEqual([
      'bundle-unreachable Bundle.entry[2]',
    ]);
  });

  it('may be checked against a profile of its Composition', () => {
    const setup = against(profile('Kept', 'Composition', { 'Composition.custodian': { min: 1 } }));
    expect(faultsOf(note(composition(), person), setup)).toEqual(['cardinality-min Bundle.entry[0].resource']);
  });

  it('holds the attachment that is meant by a relative URL', () => {
    const input = note(composition(), { ...person, photo: [{ url: 'Binary/b' }] });
    const resource = { resourceType: 'Binary', id: 'b', contentType: 'image/png' };
    expect(faultsOf({ ...input, entry: [...input.entry, { fullUrl: 'urn:oid:1.2.3.4', resource }] })).toEqual([
      'bundle-missing-resource Bundle.entry[1].resource.photo[0].url',
    ]);
  });

  it.each([
    ['name', []],
    ['age', ['extension-narrative-link Bundle.entry[1].resource.extension[0].value.ofType(url)']],
  ])("may link data to #%s in another entry's narrative", (id, faults) => {
    const text = { status: 'generated', div: '<div xmlns="http://www.w3.org/1999/xhtml"><p id="name">A</p></div>' };
    const extension = [{ url: `${CORE}narrativeLink`, valueUrl: `${TEST}Composition/c#${id}` }];
    expect(faultsOf(note({ ...composition(), text }, { ...person, extension }))).toEqual(faults);
  });

  it('says once that an entry is absent, however many refer to it', () => {
    expect(faultsOf(note({ ...composition(), subject: { reference: 'Patient/p' } }))).toEqual([
      'bundle-missing-resource Bundle.entry[0].resource.author[0].reference',
    ]);
  });

  it.each([
    [undefined, 'bundle-full-url-missing Bundle.entry[1]'],
    ['urn:uuid:1', 'primitive-format Bundle.entry[1].fullUrl'],
  ])('does not blame the references to an entry whose fullUrl is %s', (fullUrl, fault) => {
    const input = note(composition('urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e'));
    expect(faultsOf({ ...input, entry: [...input.entry, { fullUrl, resource: person }] })).toEqual([fault]);
  });

  it('starts with its Composition', () => {
    expect(faultsOf(note(person, composition()))).toEqual(['bundle-first-entry Bundle.entry[0]']);
  });

  it('holds what the Composition refers to', () => {
    expect(errorsOf(note(composition()))).toMatchObject([{ rule: 'bundle-missing-resource', marked: '"Patient/p"' }]);
    expect(faultsOf(note(composition('Patient/p/_history/2'), person))).toEqual([
      'bundle-missing-resource Bundle.entry[0].resource.author[0].reference',
    ]);
  });

  it.each(['Patient/p', 'urn:oid:1.2.3.5'])('gets one error and a fix where %s misses its entry', (reference) => {
    const entry = [
      { fullUrl: 'urn:oid:1.2.3.999999', resource: composition(reference) },
      { fullUrl: 'urn:oid:1.2.3.4', resource: person },
    ];
    expect(errorsOf({ ...note(), entry })).toMatchObject([
      { rule: 'bundle-missing-resource', fixes: [{ value: 'urn:oid:1.2.3.4' }] },
    ]);
  });

  it('has no pages, and holds its stylesheet', () => {
    const linked = (more: object) => faultsOf({ ...note(composition(), person), link: [more] });
    expect(linked(link('next'))).toEqual(['bundle-link Bundle.link[0].relation']);
    expect(linked(link('stylesheet', 'Binary/css'))).toEqual(['bundle-missing-resource Bundle.link[0].url']);
  });

  it('needs meta.lastUpdated in STU3', () => {
    const about = { ...composition(), subject: { reference: 'Patient/p' } };
    expect(faultsOf({ ...note(about, person), timestamp: undefined }, { release: 'STU3' })).toEqual([
      'bundle-document-date Bundle',
    ]);
  });
});

describe('a message', () => {
  const header = {
    resourceType: 'MessageHeader',
    id: 'h',
    eventUri: `${TEST}event`,
    source: { endpoint: TEST },
    focus: [{ reference: 'Patient/p' }],
  };

  it('holds its focus, and only warns of loose entries', () => {
    expect(faultsOf(bundle('message', [header]))).toEqual([
      'bundle-missing-resource Bundle.entry[0].resource.focus[0].reference',
    ]);
    const loose = bundle('message', [header, person, observation({ id: 'o' })]);
    expect([faultsOf(loose), rulesOf(loose)]).toEqual([[], ['bundle-unreachable']]);
  });
});

describe('a search result', () => {
  const found = (resource: object, mode: string) => ({
    ...withEntries('searchset', { fullUrl: 'urn:oid:1.2.3', resource, search: { mode } }),
    link: [link('self')],
  });

  it('has matches of the searched type, and whatever they include', () => {
    expect(rulesOf(found(person, 'match'))).toEqual([]);
    expect(rulesOf(found(observation({ id: 'o' }), 'include'))).toEqual([]);
  });

  it.each([
    [observation({ id: 'o' }), 'match'],
    [patient(), 'match'],
    [person, 'outcome'],
  ])('refuses %j as %s', (resource, mode) => {
    expect(faultsOf(found(resource, mode))).toEqual(['bundle-search-entry Bundle.entry[0].resource']);
  });

  it('has one self link', () => {
    expect(rulesOf({ ...found(person, 'match'), link: undefined })).toEqual(['bundle-search-self']);
    expect(faultsOf({ ...found(person, 'match'), link: [link('self'), link('self')] })).toEqual([
      'bundle-link Bundle.link[1].relation',
    ]);
  });
});

describe('a transaction', () => {
  it('is the only Bundle with conditional references', () => {
    const resource = observation({ id: 'o', subject: { reference: 'Patient?identifier=a' } });
    expect(faultsOf(withEntries('transaction', { resource, request: { method: 'POST', url: 'Observation' } }))).toEqual(
      [],
    );
    expect(faultsOf(bundle('collection', [resource]))).toEqual([
      'reference-form Bundle.entry[0].resource.subject.reference',
    ]);
  });

  it.each([
    ['POST', 'Patient', 0],
    ['PUT', 'Patient/p', 0],
    ['PUT', 'Patient?identifier=a', 0],
    ['POST', 'Patient/$validate', 0],
    ['POST', 'Group', 1],
    ['PUT', 'Patient/q', 1],
    ['PUT', 'Patient', 1],
  ])('%s %s', (method, url, count) => {
    expect(rulesOf(withEntries('transaction', { resource: person, request: { method, url } }))).toEqual(
      Array(count).fill('bundle-request'),
    );
  });
});

describe("a Bundle's misspelt type", () => {
  it('is one error', () => {
    const entry = { resource: patient(), request: { method: 'PUT', url: 'Patient?name=A' } };
    expect(faultsOf(withEntries('Transaction', entry))).toEqual(['binding-required Bundle.type']);
  });
});

describe('what a server answers', () => {
  it('has an HTTP status, and an OperationOutcome as its outcome', () => {
    const answer = (response: object) => rulesOf(withEntries('batch-response', { response }));
    expect(answer({ status: '201 Created' })).toEqual([]);
    expect(answer({ status: 'Created' })).toEqual(['bundle-response']);
    expect(answer({ status: '200', outcome: person })).toEqual(['bundle-response']);
  });

  it("has an OperationOutcome as a search's issues", () => {
    const result = { resourceType: 'Bundle', type: 'searchset', link: [link('self')], issues: person };
    expect(faultsOf(result, { release: 'R5' })).toEqual(['bundle-response Bundle.issues']);
  });

  it('needs no URL for what a history records as posted', () => {
    const entry = { resource: patient(), request: { method: 'POST', url: 'Patient' }, response: { status: '201' } };
    expect(faultsOf(withEntries('history', entry))).toEqual([]);
  });
});

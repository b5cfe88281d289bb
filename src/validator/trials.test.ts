import { describe, expect, it } from 'vitest';
import {
  against,
  bundle,
  faultsOf,
  issuesOf,
  observation,
  patient,
  profile,
  slicedBy,
  TEST,
} from '../../tests/support/validation.js';
import { LIMITS } from '../fhir/limits.js';
import { verdictOf } from '../issues/verdict.js';

const undecidedIn = (resource: object, setup) =>
  issuesOf(resource, setup)
    .filter(({ undecided }) => undecided)
    .map(({ rule, path }) => `${rule} ${path}`);
const referringTo = (...targetProfile: string[]) => ({ type: [{ code: 'Reference', targetProfile }] });
const link = (id: string) => ({ type: 'seealso', other: { reference: `Patient/${id}` } });

describe('a trial that passes with something unchecked', () => {
  const unsure = profile('Unsure', 'Patient', {
    'Patient.maritalStatus': { binding: { strength: 'required', valueSet: `${TEST}absent` } },
  });
  const plain = profile('Plain', 'Patient', { 'Patient.id': { min: 1 } });
  const person = patient({ id: 'p', maritalStatus: { coding: [{ system: `${TEST}codes`, code: 'a' }] } });
  const resource = observation({ contained: [person], subject: { reference: '#p' } });
  const subject = (...targets: string[]) =>
    against(profile('P', 'Observation', { 'Observation.subject': referringTo(...targets) }), unsure, plain);

  it('makes the verdict incomplete', () => {
    expect(undecidedIn(resource, subject(unsure.url))).toEqual([
      'binding-unchecked Observation.contained[0].maritalStatus',
    ]);
  });

  it('gives way to an alternative that passes for certain', () => {
    expect(undecidedIn(resource, subject(unsure.url, plain.url))).toEqual([]);
  });

  it('leaves conformsTo() undecided', () => {
    const constraint = [
      { key: 'p-1', severity: 'error', human: 'Conforms', expression: `conformsTo('${unsure.url}')` },
    ];
    expect(undecidedIn(person, against(profile('P', 'Patient', { Patient: { constraint } }), unsure))).toEqual([
      'invariant-unchecked Patient',
    ]);
  });
});

describe('profiles that refer to one another', () => {
  const linked = profile('Linked', 'Patient', {
    'Patient.link.other': referringTo(`${TEST}Linked`),
    'Patient.active': { min: 1 },
  });

  it('do not let a resource pass on the strength of a circle that fails', () => {
    const sorted = profile('Sorted', 'Bundle', {
      'Bundle.entry': slicedBy('profile', 'resource'),
      'Bundle.entry:linked': { max: '0' },
      'Bundle.entry:linked.resource': { type: [{ code: 'Patient', profile: [linked.url] }] },
    });
    // The second would meet the profile only if the first did, so neither is in the forbidden slice.
    const people = [patient({ id: 'a', link: [link('b')] }), patient({ id: 'b', active: true, link: [link('a')] })];
    expect(faultsOf(bundle('collection', people), against(sorted, linked))).toEqual([]);
  });

  it('say so when a chain is too long to follow', () => {
    const expression = `link.other.resolve().all(conformsTo('${TEST}Chained'))`;
    const chained = profile('Chained', 'Patient', {
      Patient: { constraint: [{ key: 'c-1', severity: 'error', human: 'Chained', expression }] },
    });
    const people = Array.from({ length: 60 }, (_, at) => patient({ id: `${at}`, link: [link(`${(at + 1) % 60}`)] }));
    const resource = bundle('collection', [{ ...people[0], meta: { profile: [chained.url] } }, ...people.slice(1)]);
    expect(verdictOf(issuesOf(resource, { definitions: [chained] }))).toBe('incomplete');
  });

  it('say so when alternatives are nested too deeply to try', () => {
    const nested = profile('Nested', 'Extension', {
      'Extension.extension': { type: [{ code: 'Extension', profile: [`${TEST}Nested`, `${TEST}Leaf`] }] },
    });
    const leaf = profile('Leaf', 'Extension', { 'Extension.extension': { max: '0' } });
    const holder = profile('P', 'Patient', {
      'Patient.extension': { type: [{ code: 'Extension', profile: [nested.url] }] },
    });
    let extension: object = { url: `${TEST}part`, valueBoolean: true };
    for (let depth = 0; depth < 60; depth++) extension = { url: `${TEST}part`, extension: [extension] };
    const referring = profile('O', 'Observation', { 'Observation.subject': referringTo(holder.url) });
    const setup = { ...against(referring, holder, nested, leaf), allowUnknownExtensions: true };
    const resource = observation({
      contained: [patient({ id: 'p', extension: [extension] })],
      subject: { reference: '#p' },
    });
    expect(issuesOf(resource, setup).map(({ rule }) => rule)).toContain('limit-depth');
  });
});

describe('slicing that cannot work', () => {
  const unworkable = profile('P', 'Patient', {
    'Patient.identifier': slicedBy('value', 'system'),
    'Patient.identifier:valued': {},
    'Patient.identifier:valued.value': { min: 1 },
  });

  it('leaves undecided only the items that conform to no slice', () => {
    expect(undecidedIn(patient({ identifier: [{ value: '1' }] }), against(unworkable))).toEqual([]);
    expect(undecidedIn(patient({ identifier: [{ value: '1' }, { use: 'old' }] }), against(unworkable))).toEqual([
      'slice-unchecked Patient.identifier[1]',
    ]);
  });
});

it('keeps a verdict valid when only warnings go unlisted', () => {
  const issues = issuesOf(patient({ name: [{ given: Array(LIMITS.issues + 1).fill(' padded') }] }));
  expect(issues.at(-1)?.rule).toBe('limit-issues');
  expect(verdictOf(issues)).toBe('valid');
});

import { describe, expect, it } from 'vitest';
import { bundle, checkerFor, observation, patient, profile, slicedBy, TEST } from '../../tests/support/validation.js';
import { neverFilled } from './coverage.js';
import { reportHtml } from './html/page.js';
import { surveyBatch } from './survey-batch.js';
import { Survey } from './survey.js';

const checker = checkerFor({
  definitions: [
    profile('Person', 'Patient', {
      'Patient.identifier': slicedBy('value', 'system'),
      'Patient.identifier:card': { mustSupport: true },
      'Patient.identifier:card.system': { min: 1, fixedUri: `${TEST}card`, mustSupport: true },
      'Patient.name': { min: 1, mustSupport: true },
      'Patient.birthDate': { mustSupport: true },
    }),
  ],
});

/** As the lines of one file, in batches of `size`. */
function reportOn(resources, size = 2) {
  const survey = new Survey(checker.definitions);
  const documents = resources.map((resource, at) => ({
    bytes: Buffer.from(JSON.stringify(resource)),
    start: { line: at + 1, column: 1 },
  }));
  for (let at = 0; at < documents.length; at += size) {
    const batch = { file: 'a.ndjson', documents: documents.slice(at, at + size) };
    survey.add(structuredClone(surveyBatch(batch, checker, { match: true })));
  }
  return survey.finish();
}

const named = (id, elements = {}) => patient({ id, name: [{ text: 'Ana Example' }], ...elements });
const about = (reference, id = 'o') => observation({ id, subject: { reference } });

describe('the report on a data set', () => {
  const data = [
    named('1', { birthDate: '1980-13-01' }),
    patient({ id: '2' }),
    bundle('collection', [patient({ id: '3' }), named('4'), patient({ id: '5', birthDate: '1990-14-02' })]),
    named('6', { meta: { profile: [`${TEST}Absent`] } }),
    { hello: true },
  ];

  it('counts verdicts by type and profile, entries too', () => {
    const { verdicts, counts, verdict } = reportOn(data);
    expect(verdicts.map((row) => [row.type, row.profiles[0]?.name, row.invalid, row.incomplete, row.valid])).toEqual([
      ['', undefined, 1, 0, 0],
      ['Bundle', undefined, 1, 0, 0],
      ['Patient', 'Person', 4, 1, 1],
    ]);
    expect([verdict, counts.resources]).toEqual(['invalid', 8]);
  });

  it('groups problems by cause, whatever the value and wherever the resource is, most resources first', () => {
    const { errors, unchecked } = reportOn(data).causes;
    expect(errors.map(({ resources, elements }) => [resources, elements])).toEqual([
      [3, ['Patient']],
      [2, ['Patient.birthDate']],
      [1, []],
    ]);
    expect(errors[0]).toMatchObject({ rule: 'cardinality-min', message: expect.stringContaining('Add `name`') });
    expect(errors[0].locations.map(({ line, resource }) => `${line} ${resource}`)).toEqual([
      '2 Patient/2',
      '3 Patient/3',
      '3 Patient/5',
    ]);
    expect(unchecked).toMatchObject([{ rule: 'profile-unchecked', undecided: true, resources: 1 }]);
  });

  it('keeps different unknown elements apart', () => {
    const { errors } = reportOn([named('1', { hat: 1 }), named('2', { hat: 2 }), named('3', { shoe: 1 })]).causes;
    expect(errors.map(({ resources }) => resources)).toEqual([2, 1]);
  });

  it('is the same however the input is cut into batches', () => {
    expect(reportOn(data, 1)).toEqual(reportOn(data, 5));
  });

  it('says which must-support elements and slices no resource fills', () => {
    const [coverage] = reportOn([
      named('1', { identifier: [{ system: `${TEST}other` }] }),
      named('2', { birthDate: '1980' }),
    ]).coverage;
    expect(neverFilled(coverage)).toEqual(['identifier:card']);
    expect(coverage.elements.map(({ resources }) => resources)).toEqual([0, 0, 2, 1]);
  });

  it('finds references that lead nowhere or to the wrong type, whichever comes first', () => {
    const { references } = reportOn([
      about('Patient/1'),
      about(`Patient?identifier=${encodeURIComponent(`${TEST}card|7`)}`),
      about('Patient/gone'),
      about('Patient/gone'),
      about('Patient/o'),
      about('Observation/o'),
      about('https://elsewhere.example/Patient/9'),
      named('1', { identifier: [{ system: `${TEST}card`, value: '7' }] }),
      about('Patient/1/_history/2'),
    ]);
    expect(references).toMatchObject({ resolved: 3, notFollowed: 1 });
    expect(
      references.broken.map(({ element, problem, count, samples }) => [
        element,
        problem,
        count,
        samples[0].location.line,
      ]),
    ).toEqual([
      ['Observation.subject', 'missing', 2, 3],
      ['Observation.subject', 'wrong-type', 1, 5],
      ['Observation.subject', 'wrong-type', 1, 6],
    ]);
  });

  it('keeps count of more waiting references than fit in one page of its index', () => {
    const ids = Array.from({ length: 2500 }, (_, id) => String(id));
    const targets = ids.slice(3).map((id) => ({ resourceType: 'Device', id }));
    const { references } = reportOn([...ids.map((id) => about(`Device/${id}`, `o${id}`)), ...targets], 500);
    expect(references).toMatchObject({ resolved: 2497, broken: [{ problem: 'missing', count: 3 }] });
  });

  it("writes HTML that loads nothing, says that it quotes data, and keeps users' text as text", () => {
    const attack = '"><script>alert(1)</script><img src=x>\u009b';
    const html = reportHtml(reportOn([named(attack, { [attack]: 1, gender: attack }), about(attack)]));
    expect(html).toContain('&lt;script&gt;alert(1)');
    expect(html).not.toMatch(/<script|<img|<link|\u009b/);
    expect(html).toContain('This report quotes the data');
    expect(html).toContain('<svg class="ring"');
  });
});

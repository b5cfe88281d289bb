import { describe, expect, it } from 'vitest';
import { faultsOf, issuesOf, TEST } from '../../../../tests/support/validation.js';

const coded = (code: string, more: object = {}) => ({ code: { coding: [{ system: `${TEST}codes`, code }] }, ...more });
const scoring = { coding: [{ system: 'http://terminology.hl7.org/CodeSystem/measure-scoring', code: 'proportion' }] };
const measure = {
  resourceType: 'Measure',
  url: `${TEST}measure`,
  scoring,
  group: [coded('a', { population: [coded('all')] }), coded('b')],
};
const a = (more: object = {}) => coded('a', { population: [coded('all')], measureScore: { value: 0.5 }, ...more });
const b = coded('b', { measureScore: { value: 1 } });
const report = (...group: object[]) => ({
  resourceType: 'MeasureReport',
  status: 'complete',
  type: 'summary',
  measure: measure.url,
  period: { start: '2020' },
  group,
});

describe('a MeasureReport', () => {
  it.each([
    [[a(), b], []],
    [[a({ measureScore: { value: 50 } }), b], ['measure-report-score MeasureReport.group[0].measureScore']],
    [[a({ measureScore: undefined }), b], ['measure-report-score MeasureReport.group[0]']],
    [[a(), coded('c')], ['measure-report-group MeasureReport.group[1]']],
    [[a(), { measureScore: { value: 1 } }], ['measure-report-group MeasureReport.group[1]']],
    [[a()], ['measure-report-group MeasureReport']],
    [[a({ population: undefined }), b], ['measure-report-group MeasureReport.group[0]']],
    [[a({ population: [coded('some')] }), b], ['measure-report-group MeasureReport.group[0].population[0]']],
    [
      [a({ population: [coded('all', { subjectResults: { display: 'All' } })] }), b],
      ['measure-report-count MeasureReport.group[0].population[0].subjectResults'],
    ],
  ])('is compared with its Measure: %#', (groups, faults) => {
    expect(faultsOf(report(...groups), { definitions: [measure] })).toEqual(faults);
  });

  it('counts the subjects that it lists', () => {
    const list = {
      resourceType: 'List',
      id: 'l',
      status: 'current',
      mode: 'snapshot',
      entry: [{ item: { display: 'A' } }],
    };
    const listing = report(a({ population: [coded('all', { count: 2, subjectResults: { reference: '#l' } })] }), b);
    expect(faultsOf({ ...listing, type: 'subject-list', contained: [list] }, { definitions: [measure] })).toEqual([
      'measure-report-count MeasureReport.group[0].population[0].count',
    ]);
  });

  it('is unchecked without its Measure', () => {
    expect(issuesOf(report(coded('a')))).toContainEqual(
      expect.objectContaining({ rule: 'measure-report-unchecked', unchecked: true }),
    );
  });
});

import { describe, expect, it } from 'vitest';
import {
  bundle,
  checkerFor,
  CORE,
  faultsOf,
  observation,
  patient,
  profile,
  TEST,
} from '../../tests/support/validation.js';
import { LIMITS } from '../fhir/limits.js';
import { memorySource } from '../fhir/source.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { createValidator } from './validator.js';

const core = bundledDefinitions('R4');
const validator = createValidator(core);
const text = '{\n  "resourceType": "Patient",\n  "birthDate": "2021-02-30"\n}';

describe('the outcome', () => {
  it('has the rule, the path and the position', async () => {
    expect((await validator.validate(text)).issue).toContainEqual({
      extension: [
        { url: `${CORE}operationoutcome-issue-line`, valueInteger: 3 },
        { url: `${CORE}operationoutcome-issue-col`, valueInteger: 16 },
      ],
      severity: 'error',
      code: 'value',
      details: {
        coding: [{ system: 'urn:fhir-igloo:rule', code: 'primitive-format' }],
        text: '`2021-02-30` is not a valid `date`: that month has the days 1 to 28.',
      },
      expression: ['Patient.birthDate'],
    });
  });

  it('has the verdict as a tag, and one issue when nothing was found', async () => {
    expect(await validator.validate({ resourceType: 'Bundle', type: 'collection' })).toMatchObject({
      meta: { tag: [{ system: 'urn:fhir-igloo:verdict', code: 'valid' }] },
      issue: [
        { severity: 'information', details: { coding: [{ code: 'outcome-no-issues' }] }, expression: ['Bundle'] },
      ],
    });
  });

  it('is the same for text and bytes, and lacks only positions for an object', async () => {
    const outcome = await validator.validate(text);
    expect(await validator.validate(new TextEncoder().encode(text))).toEqual(outcome);
    const unplaced = outcome.issue.map(({ extension, ...issue }) => issue);
    expect(new Set((await validator.validate(JSON.parse(text))).issue)).toEqual(new Set(unplaced));
  });

  it.each([text, '{"resourceType":"Parameters"}', 'nonsense'])('is itself valid for %j', async (input) => {
    expect(faultsOf(await validator.validate(input))).toEqual([]);
  });

  it.each(['', '{', '[]', '7', 'null', '<a/>', {}, [patient()], null, undefined, 7])(
    'is an issue for the bad input %j',
    async (input) => {
      expect((await validator.validate(input as object)).issue).toContainEqual(
        expect.objectContaining({ severity: 'fatal' }),
      );
    },
  );

  it('leaves its input as it was', async () => {
    const input = observation({ valueQuantity: { value: 1 }, effectivePeriod: { start: '2020', end: '2021' } });
    const copy = structuredClone(input);
    await validator.validate(input);
    expect(input).toStrictEqual(copy);
  });

  it('is no verdict when a definition cannot be read', async () => {
    const named = profile('P', 'Patient', {});
    const failing = {
      ...memorySource({ name: 'test', origin: 'package' }, [named]),
      read: () => {
        throw new Error('offline');
      },
    };
    await expect(createValidator(core.with([failing])).validate(patient(), { profiles: [named.url] })).rejects.toThrow(
      'offline',
    );
  });
});

describe('limits', () => {
  it('stop at the issue limit, and say so', () => {
    const { issues } = checkerFor().check(patient({ name: Array(LIMITS.issues + 500).fill({}) }));
    expect(issues).toHaveLength(LIMITS.issues + 1);
    expect(issues.at(-1)).toMatchObject({ rule: 'limit-issues', unchecked: true });
  });

  it('never let warnings crowd out an error', () => {
    const { issues } = checkerFor().check(
      patient({ name: Array(LIMITS.issues + 1).fill({ text: ' A' }), birthDate: 'soon' }),
    );
    expect(issues.filter(({ severity }) => severity === 'error')).toMatchObject([{ path: 'Patient.birthDate' }]);
  });

  it('count a notice that repeats through a large Bundle', () => {
    const { issues } = checkerFor().check(
      bundle(
        'collection',
        Array.from({ length: 250 }, (_, id) => patient({ id: `${id}` })),
      ),
    );
    expect(issues).toHaveLength(21);
    expect(issues.at(-1)).toMatchObject({ rule: 'limit-notices', message: expect.stringContaining('230 more issues') });
  });
});

describe('a logical model', () => {
  const element = (path: string, min: number, max: string, code?: string) => ({
    id: path,
    path,
    min,
    max,
    ...(code && { type: [{ code }] }),
  });
  const elements = [
    element('Visit', 0, '*'),
    element('Visit.day', 1, '1', 'date'),
    element('Visit.note', 0, '2', 'string'),
  ];
  const model = {
    resourceType: 'StructureDefinition',
    url: `${TEST}Visit`,
    name: 'Visit',
    kind: 'logical',
    type: `${TEST}Visit`,
    derivation: 'specialization',
    baseDefinition: `${CORE}Element`,
    differential: { element: elements },
  };
  const setup = { definitions: [model], profiles: [model.url] };

  it('checks an instance that is asked to meet it', () => {
    expect(faultsOf({ day: '2020-01-01', note: ['a'] }, setup)).toEqual([]);
    expect(faultsOf({ day: 'Monday' }, setup)).toEqual(['primitive-format Visit.day']);
    expect(faultsOf({ note: ['a', 'b', 'c'] }, setup)).toEqual(['cardinality-min Visit', 'cardinality-max Visit']);
  });

  it('checks an instance that names it', () => {
    expect(faultsOf({ resourceType: model.url, day: '2020', hour: 1 }, { definitions: [model] })).toEqual([
      'element-unknown Visit',
    ]);
  });
});

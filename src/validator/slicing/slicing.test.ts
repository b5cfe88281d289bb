import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  against,
  bundle,
  checkerFor,
  CORE,
  errorsOf,
  extension,
  faultsOf,
  issuesOf,
  observation,
  patient,
  profile,
  slicedBy,
  TEST,
} from '../../../tests/support/validation.js';
import { bundledDefinitions } from '../../packages/bundled.js';
import { findUnworkableSlicing } from '../slicing-faults.js';
import { assignItems } from './assign.js';

const [A, B, C] = ['alpha', 'bravo', 'charlie'].map((name) => `${TEST}${name}`);
const identified = (...systems: string[]) => patient({ identifier: systems.map((system) => ({ system, value: '1' })) });

const bySystem = (more: object = {}, elements: object = {}) =>
  profile('P', 'Patient', {
    'Patient.identifier': { min: 1, ...slicedBy('value', 'system', more) },
    'Patient.identifier:a': { min: 1, max: '1' },
    'Patient.identifier:a.system': { fixedUri: A },
    'Patient.identifier:a.value': { min: 1 },
    'Patient.identifier:b': { patternIdentifier: { system: B } },
    ...elements,
  });

describe('slices by value', () => {
  it("holds an item to its slice's rules", () => {
    expect(faultsOf(identified(C, B, A), against(bySystem()))).toEqual([]);
    expect(faultsOf(patient({ identifier: [{ system: A }, { system: B }] }), against(bySystem()))).toEqual([
      'cardinality-min Patient.identifier[0]',
    ]);
  });

  it('gives one error for a missing slice, not another for the count', () => {
    expect(errorsOf(patient(), against(bySystem()))).toMatchObject([
      {
        rule: 'slice-missing',
        path: 'Patient',
        fixes: [{ kind: 'add', elementId: 'Patient.identifier:a', pointer: [] }],
      },
    ]);
  });

  it.each(['open', 'closed'])('names the closest item and what kept it out, when %s', (rules) => {
    expect(errorsOf(identified(B, `${A}s`), against(bySystem({ rules })))).toMatchObject([
      {
        rule: 'slice-missing',
        marked: `"${A}s"`,
        message: expect.stringContaining(
          `The closest is \`identifier[1]\`, but \`system\` is \`${A}s\`, not \`${A}\`.`,
        ),
        fixes: [{ kind: 'set', value: A, pointer: ['identifier', 1, 'system'] }, { kind: 'add' }],
      },
    ]);
  });

  it.each([
    [{}, [A, A], 'slice-excess Patient'],
    [{ rules: 'closed' }, [A, C], 'slice-closed Patient.identifier[1]'],
    [{ ordered: true }, [B, A], 'slice-order Patient.identifier[1]'],
    [{ rules: 'openAtEnd' }, [C, A], 'slice-order Patient.identifier[1]'],
  ])('enforces %j', (more, systems, fault) => {
    expect(faultsOf(identified(A, B), against(bySystem(more)))).toEqual([]);
    expect(faultsOf(identified(...systems), against(bySystem(more)))).toEqual([fault]);
  });

  it('gives other items to the default slice', () => {
    const setup = against(
      bySystem(
        { rules: 'closed' },
        { 'Patient.identifier:@default': {}, 'Patient.identifier:@default.type': { min: 1 } },
      ),
    );
    expect(faultsOf(identified(A, C), setup)).toEqual(['cardinality-min Patient.identifier[1]']);
  });

  it('re-slices', () => {
    const setup = against(
      bySystem(
        {},
        {
          'Patient.identifier:b': { patternIdentifier: { system: B }, ...slicedBy('value', 'use') },
          'Patient.identifier:b/old': { min: 1 },
          'Patient.identifier:b/old.use': { fixedCode: 'old' },
        },
      ),
    );
    expect(
      faultsOf(
        patient({
          identifier: [
            { system: A, value: '1' },
            { system: B, use: 'old' },
          ],
        }),
        setup,
      ),
    ).toEqual([]);
    expect(errorsOf(identified(A, B), setup)).toMatchObject([
      { rule: 'slice-missing', source: { elementId: 'Patient.identifier:b/old' } },
    ]);
  });

  it('refuses an item that is in two slices', () => {
    const concept = (...codes: string[]) => ({ coding: codes.map((code) => ({ system: A, code })) });
    const both = profile('P', 'Observation', {
      'Observation.category': slicedBy('pattern', '$this'),
      'Observation.category:a': { min: 1, patternCodeableConcept: concept('a') },
      'Observation.category:b': { min: 1, patternCodeableConcept: concept('b') },
    });
    expect(faultsOf(observation({ category: [concept('a'), concept('b')] }), against(both))).toEqual([]);
    expect(faultsOf(observation({ category: [concept('a', 'b')] }), against(both))).toEqual([
      'slice-ambiguous Observation.category[0]',
    ]);
  });

  it("answers FHIRPath's slice()", () => {
    const constraint = [
      {
        key: 'b-1',
        severity: 'error',
        human: 'B has a use',
        expression: "identifier.slice(%profile, 'b').all(use.exists())",
      },
    ];
    const setup = against(bySystem({}, { Patient: { constraint } }));
    expect(faultsOf(identified(A), setup)).toEqual([]);
    expect(faultsOf(identified(A, B), setup)).toEqual(['invariant-failed Patient']);
  });

  it('does not call another extension the closest', () => {
    const type = [{ code: 'Extension', profile: [`${CORE}patient-birthPlace`] }];
    const other = patient({ extension: [{ url: `${CORE}patient-mothersMaidenName`, valueString: 'A' }] });
    expect(
      errorsOf(other, against(profile('P', 'Patient', { 'Patient.extension:place': { min: 1, type } }))),
    ).toMatchObject([{ rule: 'slice-missing', marked: '"extension"', message: expect.stringMatching(/Add one\.$/) }]);
  });

  it('reports a slice once that two profiles describe differently', () => {
    const other = profile('Q', 'Patient', {
      'Patient.identifier': slicedBy('pattern', '$this'),
      'Patient.identifier:first': { min: 1, patternIdentifier: { system: A } },
    });
    const setup = { definitions: [bySystem(), other], profiles: [bySystem().url, other.url] };
    expect(errorsOf(identified(C), setup)).toMatchObject([
      { rule: 'slice-missing', source: { elementId: 'Patient.identifier:a' } },
    ]);
  });

  it('traces the slice that an item matched', () => {
    const setup = against(bySystem());
    const { root, matches } = checkerFor(setup).check(identified(A), { profiles: setup.profiles, trace: true });
    expect(matches!.get(root!.child('identifier')!)!.map(({ tree }) => tree.element.id)).toEqual([
      'Patient.identifier',
      'Patient.identifier:a',
    ]);
  });
});

describe('discriminators', () => {
  const flag = extension('flag', 'Element', { 'Extension.value[x]': { type: [{ code: 'code' }] } });
  const flagged = (valueCode: string) => ({ identifier: [{ extension: [{ url: flag.url, valueCode }] }] });
  const official = profile('Official', 'Identifier', { 'Identifier.use': { min: 1, fixedCode: 'official' } });
  const uses = {
    resourceType: 'ValueSet',
    url: `${TEST}uses`,
    compose: { include: [{ system: 'http://hl7.org/fhir/identifier-use', concept: [{ code: 'official' }] }] },
  };
  const [isOfficial, isOld] = ['official', 'old'].map((use) => ({ identifier: [{ use }] }));
  const slice = 'Patient.identifier:a';

  it.each([
    [
      'a required binding',
      slicedBy('value', 'use'),
      { [`${slice}.use`]: { binding: { strength: 'required', valueSet: uses.url } } },
      isOfficial,
      isOld,
    ],
    [
      "a type profile's value",
      slicedBy('value', 'use'),
      { [slice]: { min: 1, type: [{ code: 'Identifier', profile: [official.url] }] } },
      isOfficial,
      isOld,
    ],
    [
      'a profile',
      slicedBy('profile', '$this'),
      { [slice]: { min: 1, type: [{ code: 'Identifier', profile: [official.url] }] } },
      isOfficial,
      isOld,
    ],
    ['presence', slicedBy('exists', 'use'), { [`${slice}.use`]: { min: 1 } }, isOld, { identifier: [{ value: '1' }] }],
    ['absence', slicedBy('exists', 'use'), { [`${slice}.use`]: { max: '0' } }, { identifier: [{ value: '1' }] }, isOld],
    [
      'an extension',
      slicedBy('value', `extension('${flag.url}').value.ofType(code)`),
      {
        [`${slice}.extension:f`]: { type: [{ code: 'Extension', profile: [flag.url] }] },
        [`${slice}.extension:f.value[x]`]: { fixedCode: 'yes' },
      },
      flagged('yes'),
      flagged('never'),
    ],
  ])('pick a slice by %s', (_, slicing, elements, good, bad) => {
    const setup = against(
      profile('P', 'Patient', { 'Patient.identifier': slicing, [slice]: { min: 1 }, ...elements }),
      flag,
      official,
      uses,
    );
    expect(issuesOf(patient(good), setup).filter(({ severity }) => severity !== 'information')).toEqual([]);
    expect(faultsOf(patient(bad), setup)).toEqual(['slice-missing Patient']);
  });

  it('pick a slice by position', () => {
    const first = profile('P', 'Patient', {
      'Patient.name': slicedBy('position', '$this'),
      'Patient.name:first': { min: 1, max: '1' },
      'Patient.name:first.family': { min: 1 },
      'Patient.name:rest': {},
    });
    const setup = { ...against(first), release: 'R5' } as const;
    expect(faultsOf(patient({ name: [{ family: 'A' }, { text: 'B' }] }), setup)).toEqual([]);
    expect(faultsOf(patient({ name: [{ text: 'B' }, { family: 'A' }] }), setup)).toEqual([
      'cardinality-min Patient.name[0]',
    ]);
  });

  it("pick a slice by an entry's type", () => {
    const setup = against(
      profile('P', 'Bundle', {
        'Bundle.entry': slicedBy('type', 'resource'),
        'Bundle.entry:p': { min: 1 },
        'Bundle.entry:p.resource': { type: [{ code: 'Patient' }] },
      }),
    );
    expect(faultsOf(bundle('collection', [patient({ id: 'a' })]), setup)).toEqual([]);
    expect(faultsOf(bundle('collection', [observation({ id: 'a' })]), setup)).toEqual(['slice-missing Bundle']);
  });

  describe('through resolve()', () => {
    const amended = profile('Amended', 'Observation', { 'Observation.status': { fixedCode: 'amended' } });
    const panel = (type: string, path: string, target = amended.url) =>
      against(
        profile('P', 'Observation', {
          'Observation.hasMember': slicedBy(type, path),
          'Observation.hasMember:a': { min: 1, type: [{ code: 'Reference', targetProfile: [target] }] },
        }),
        amended,
      );
    const holding = (status: string) =>
      observation({ contained: [observation({ id: 'a', status })], hasMember: [{ reference: '#a' }] });
    const pointing = (reference: string) => observation({ hasMember: [{ reference }] });

    it.each([
      ['profile', 'resolve()'],
      ['value', 'resolve().status'],
    ])('%s @ %s looks at the target', (type, path) => {
      expect(faultsOf(holding('amended'), panel(type, path))).toEqual([]);
      expect(faultsOf(holding('final'), panel(type, path))).toEqual(['slice-missing Observation']);
    });

    it('leaves a target outside the instance unchecked', () => {
      const issues = issuesOf(pointing('Observation/1'), panel('profile', 'resolve()'));
      expect(issues.filter(({ rule }) => rule.startsWith('slice'))).toMatchObject([
        { rule: 'slice-unchecked', unchecked: true, path: 'Observation.hasMember[0]' },
      ]);
    });

    it('reads a type from the URL', () => {
      const setup = panel('type', 'resolve()', `${CORE}Observation`);
      expect(faultsOf(pointing('Observation/1'), setup)).toEqual([]);
      expect(faultsOf(pointing('QuestionnaireResponse/1'), setup)).toEqual(['slice-missing Observation']);
    });
  });
});

describe('unworkable slicing', () => {
  const faults = (structure: ReturnType<typeof profile>) => findUnworkableSlicing(structure, bundledDefinitions('R4'));
  const overlapping = profile('P', 'Patient', {
    'Patient.identifier': slicedBy('value', 'use'),
    'Patient.identifier:any': { min: 1, max: '1' },
    'Patient.identifier:a': { min: 1, max: '1' },
    'Patient.identifier:a.system': { fixedUri: A },
  });

  it('gives one warning, and passes if some assignment meets every cardinality', () => {
    const issues = issuesOf(identified(A, B), against(overlapping)).filter(
      ({ severity }) => severity !== 'information',
    );
    expect(issues).toMatchObject([{ rule: 'slice-unworkable', severity: 'warning', marked: '"identifier"' }]);
    expect(faultsOf(identified(B, C), against(overlapping))).toEqual(['slice-missing Patient']);
  });

  it('is reported against the profile, with a discriminator that works', () => {
    const wrongPath = profile('P', 'Observation', {
      'Observation.category': slicedBy('value', 'code'),
      'Observation.category:a': { patternCodeableConcept: { text: 'a' } },
      'Observation.category:b': { patternCodeableConcept: { text: 'b' } },
    });
    expect(faults(wrongPath)).toEqual([
      {
        elementId: 'Observation.category',
        message:
          '`Observation.category` is sliced by `value @ code`, but `CodeableConcept` has no element `code`. Slice by `value @ $this` instead.',
      },
    ]);
    expect(faults(overlapping)[0].message).toContain('in the slices `any` and `a` that element is not given');
    const twins = bySystem({}, { 'Patient.identifier:c': {}, 'Patient.identifier:c.system': { fixedUri: A } });
    expect(faults(twins)[0].message).toContain('nothing tells them apart');
    expect(faults(bySystem())).toEqual([]);
  });

  it('finds an assignment whenever there is one', () => {
    const bounds = fc.array(
      fc.tuple(fc.nat(2), fc.nat(1)).map(([min, more]) => ({ min, max: min + more })),
      { minLength: 3, maxLength: 3 },
    );
    const candidates = fc.array(fc.subarray([0, 1, 2], { minLength: 1 }), { maxLength: 5 });
    fc.assert(
      fc.property(bounds, candidates, (limits, options) => {
        const meets = (slices: number[]) =>
          !slices.includes(-1) &&
          limits.every(({ min, max }, slice) =>
            ((count) => count >= min && count <= max)(slices.filter((other) => other === slice).length),
          );
        const all = options.reduce<number[][]>(
          (sofar, slices) => sofar.flatMap((chosen) => slices.map((slice) => [...chosen, slice])),
          [[]],
        );
        expect(meets(assignItems(options, limits))).toBe(all.some(meets));
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});

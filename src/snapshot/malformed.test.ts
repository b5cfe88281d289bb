import fc from 'fast-check';
import { expect, test } from 'vitest';
import { definitionsWith, extensionOf, slicedBy } from '../../tests/support/snapshots.js';
import { CORE, extension, profile, TEST } from '../../tests/support/validation.js';
import { generateSnapshot, SnapshotError } from './generate.js';
import { lenientSnapshot } from './resolve.js';

const ELEMENTS = {
  Observation: { constraint: [{ key: 'p-1', severity: 'error', human: 'Rule', expression: 'true', extension: [] }] },
  'Observation.extension:note': { min: 1, ...extensionOf(`${TEST}note`) },
  'Observation.extension:note.value[x]': {
    short: '... more',
    extension: [{ url: `${CORE}minLength`, valueInteger: 1 }],
  },
  'Observation.status': {
    binding: { strength: 'required', valueSet: `${TEST}codes`, extension: [] },
    fixedCode: 'final',
  },
  'Observation.category': slicedBy('coding'),
  'Observation.category:a': {
    max: '1',
    patternCodeableConcept: { coding: [{ code: 'a' }] },
    mapping: [{ identity: 'a' }],
  },
  'Observation.subject': { type: [{ code: 'Reference', targetProfile: [`${CORE}Patient`], aggregation: ['bundled'] }] },
  'Observation.valueQuantity': { minValueQuantity: { value: 1, code: 'g', system: 'http://unitsofmeasure.org' } },
};
const note = extension('note', 'Element', {
  Extension: { max: '1' },
  'Extension.value[x]': { type: [{ code: 'string' }] },
});
const parent = profile('Parent', 'Observation', ELEMENTS, { version: '1', mapping: [{ identity: 'a' }] });
const child = profile('Child', 'Observation', ELEMENTS, { baseDefinition: parent.url });
const packaged = { ...generateSnapshot(note, definitionsWith()), differential: undefined };

function pathsIn(json: unknown): string[][] {
  if (typeof json !== 'object' || json === null) return [];
  return Object.entries(json).flatMap(([key, value]) => [[key], ...pathsIn(value).map((path) => [key, ...path])]);
}

test.each([
  ['the profile', [child, parent, note], 0],
  ['its base', [child, parent, note], 1],
  ['an extension', [child, parent, note], 2],
  ['a given snapshot', [child, parent, packaged], 2],
])(
  'any misshapen value in %s gives a snapshot or a SnapshotError',
  (_, structures, at) => {
    const junk = fc.constantFrom(undefined, null, 7, '', 'a', true, [], [null], [7], [[]], {}, [{}]);
    const property = fc.property(fc.constantFrom(...pathsIn(structures[at])), junk, (path, value) => {
      const copies = JSON.parse(JSON.stringify(structures));
      path.slice(0, -1).reduce((holder, key) => holder[key], copies[at])[path.at(-1)] = value;
      const definitions = definitionsWith(JSON.parse(JSON.stringify(copies)));
      for (const generate of [generateSnapshot, lenientSnapshot]) {
        try {
          generate(copies[0], definitions);
        } catch (error) {
          if (!(error instanceof SnapshotError)) throw error;
          expect(error.reason).not.toMatch(/undefined|\[object/);
        }
      }
    });
    fc.assert(property, { seed: 3, numRuns: Number(process.env.IGLOO_TEST_RUNS ?? 100) });
  },
  120_000,
);

import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { profileOf } from '../../../tests/support/rule-family.js';
import { NATIONAL, SOILS } from '../../../tests/support/terminology-server.js';
import { memorySource } from '../../fhir/source.js';
import { loadDefinitions } from '../../packages/load.js';
import { createChecker } from '../../validator/checker.js';
import { readLock, writeLock } from './lock.js';

// A kept sample: never change it, since users have committed locks like it.
const FILE = fileURLToPath(new URL('../../../tests/fixtures/terminology/version-1.lock', import.meta.url));
const TEXT = readFileSync(FILE, 'utf8').replaceAll('\r', '');
const LIGHT = 'http://orchard.test/fhir/ValueSet/light-soils';

async function check(coding, valueSet?, root = 'light') {
  const include = [{ system: SOILS, filter: [{ property: 'concept', op: 'is-a', value: root }] }];
  const local = [
    { resourceType: 'ValueSet', url: LIGHT, compose: { include } },
    profileOf('urn:p', { path: 'Basic.code', binding: valueSet && { strength: 'required', valueSet } }),
  ];
  const definitions = (await loadDefinitions({ sources: [FILE] })).with([
    memorySource({ name: 'test', origin: 'local' }, local),
  ]);
  const { issues } = createChecker(definitions).check(
    { resourceType: 'Basic', code: { coding: [{ system: SOILS, ...coding }] } },
    { profiles: ['urn:p'] },
  );
  return issues
    .map(({ rule }) => rule)
    .filter((rule) => /^(code|binding)-/.test(rule))
    .sort()
    .join(' ');
}

describe('a version 1 lock', () => {
  it.each([
    [{ code: 'loam', display: 'Loam' }, NATIONAL, ''],
    [{ code: 'loam', display: 'Good earth' }, NATIONAL, 'code-unchecked'],
    [{ code: 'clay' }, NATIONAL, 'code-status'],
    [{ code: 'peat' }, NATIONAL, 'binding-required'],
    [{ code: 'LOAM' }, NATIONAL, 'binding-unchecked code-unchecked'],
    [{ code: 'peat', version: '8' }, NATIONAL, 'binding-unchecked code-unchecked'],
    [{ code: 'sand' }, LIGHT, ''],
    [{ code: 'clay' }, LIGHT, 'binding-required code-unchecked'],
    [{ code: 'peat' }, LIGHT, 'binding-unchecked'],
    [{ code: 'peat', display: 'Turf' }, undefined, ''],
    [{ code: 'peat', display: 'Moss' }, undefined, 'code-display'],
    [{ code: 'lava' }, undefined, 'code-unknown'],
  ])('answers for %j in %s', async (coding, valueSet, expected) => {
    expect(await check(coding, valueSet)).toBe(expected);
  });

  it('does not answer for a value set whose definition has changed', async () => {
    expect(await check({ code: 'sand' }, LIGHT, 'heavy')).toBe('binding-unchecked code-unchecked');
  });

  it('is written back as it was, whatever order its answers come in', () => {
    const lock = readLock(TEXT);
    expect(writeLock({ ...lock, codes: lock.codes.toReversed(), expansions: lock.expansions.toReversed() })).toBe(TEXT);
  });

  it.each([
    [TEXT.replace('"lockVersion": 1', '"lockVersion": 2'), 1, 'Upgrade Igloo'],
    [TEXT.replace('  "servers"', '<<<<<<< HEAD\n  "servers"'), 3, 'merge conflict'],
    [
      TEXT.replace('"complete": true', '"complete": "false"'),
      19,
      '`expansions.0.complete` must be of the type boolean',
    ],
    ['[]', 1, 'not a terminology lock'],
  ])('is refused with the line and cause of its fault (%#)', (text, line, message) => {
    expect(() => readLock(text)).toThrow(expect.objectContaining({ line, message: expect.stringContaining(message) }));
  });
});

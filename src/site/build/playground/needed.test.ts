import { describe, expect, it } from 'vitest';
import { memorySource } from '../../../fhir/source.js';
import type { Resource } from '../../../fhir/types.js';
import { bundledDefinitions } from '../../../packages/bundled.js';
import { PackageError } from '../../../packages/package.js';
import { neededDefinitions } from './needed.js';

const url = (id: number | string) => `https://a.test/${id}`;
const valueSets = (count: number) =>
  Array.from({ length: count }, (_, id) => ({
    resourceType: 'ValueSet',
    url: url(id),
    compose: { include: [{ valueSet: id === 1 ? [url(2)] : undefined }] },
  }));
const profile = {
  resourceType: 'StructureDefinition',
  url: url('profile'),
  differential: { element: [{ binding: { valueSet: url(1) } }] },
};

function needed(dependency: Resource[]) {
  const definitions = bundledDefinitions('R4').with([
    memorySource({ name: 'own', origin: 'local' }, [profile, { resourceType: 'Patient', id: 'example' }]),
    memorySource({ name: 'dependency', origin: 'package' }, dependency),
  ]);
  return neededDefinitions(definitions).map(({ entry }) => entry.url);
}

describe('neededDefinitions', () => {
  it('takes every definition of an ordinary dependency, and no example', () => {
    expect(needed(valueSets(4))).toEqual(['profile', 0, 1, 2, 3].map(url));
  });

  it('leaves out a damaged file', () => {
    const read = () => {
      throw new PackageError('damaged');
    };
    const damaged = { ...memorySource({ name: 'dependency', origin: 'package' }, valueSets(1)), read };
    expect(neededDefinitions(bundledDefinitions('R4').with([damaged]))).toEqual([]);
  });

  it('takes from a huge one the value sets that are bound or imported', () => {
    expect(needed(valueSets(2500))).toEqual(['profile', 1, 2].map(url));
  });
});

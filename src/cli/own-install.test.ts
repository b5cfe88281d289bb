import { join } from 'node:path';
import { expect, it } from 'vitest';
import { workspace } from '../../tests/support/cli.js';
import { installSpec } from './own-install.js';

it.each([
  [{ devDependencies: { 'fhir-igloo': 'git+https://example.org/igloo.git' } }, 'git+https://example.org/igloo.git'],
  [{ dependencies: { 'fhir-igloo': 'file:vendor/igloo.tgz' } }, 'file:../vendor/igloo.tgz'],
  [{}, 'file:../node_modules/fhir-igloo'],
])('asks for Igloo as the project that installed it does: %j', (manifest, spec) => {
  const { folder } = workspace({ 'package.json': manifest });
  expect(installSpec(join(folder, 'node_modules/fhir-igloo'), join(folder, 'guide'))).toBe(spec);
});

it('points at a clone', () => {
  expect(installSpec('/code/igloo', '/code/guide')).toBe('file:../igloo');
});

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { workspace } from '../../../tests/support/cli.js';
import { patient, profile, SUSHI_CONFIG } from '../../../tests/support/guide-sources.js';

// The profile has no URL, which only a reading as a guide gives it.
const GUIDE = {
  'clinic/sushi-config.yml': SUSHI_CONFIG,
  'clinic/input/profiles/a.json': profile('a', undefined, { url: undefined }),
  'nameless.json': patient('p', 'a', {}),
};

it('builds a guide whose configuration is `sushi-config.yml`', () => {
  const { folder, igloo } = workspace(GUIDE);
  expect(igloo(['build', 'clinic', '--out', 'site', '--strict']).status).toBe(0);
  expect(existsSync(join(folder, 'site/ImplementationGuide-clinic.guide.json'))).toBe(true);
});

it('validates against that guide', () => {
  const { stdout, status } = workspace(GUIDE).igloo(['validate', 'nameless.json', '--ig', 'clinic']);
  expect(stdout).toContain('cardinality-min');
  expect(status).toBe(1);
});

it('writes no sample guide into that guide', () => {
  const { folder, igloo } = workspace(GUIDE);
  expect(igloo(['init', 'clinic']).status).toBe(0);
  expect(['package.json', 'profiles', 'content'].filter((name) => existsSync(join(folder, 'clinic', name)))).toEqual([
    'package.json',
  ]);
});

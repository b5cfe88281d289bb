import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Finding } from '../src/guide/model.js';
import { allMutants, filesOf } from './fixtures/guide/mutants.js';
import { workspace } from './support/cli.js';
import { implementationGuide, patient, profile } from './support/guide-sources.js';

const JAVASCRIPT_ERROR = /TypeError|Cannot read prop|is not a function|is not iterable|\n\s+at /;
/** Slips that real guides have made. Each must be an error. */
const KNOWN_SLIPS = [
  'type = undefined',
  'differential = {}',
  'differential.element.1.slicing.discriminator.0.path = undefined',
  'differential.element.4.constraint.0.extension = {}',
];

it('builds a guide of misshapen definitions, and names the file and line of each fault', () => {
  const all = allMutants();
  const slips = KNOWN_SLIPS.map((slip) => all.find(({ change }) => change === slip)!);
  const mutants = [...new Set([...slips, ...fc.sample(fc.noBias(fc.constantFrom(...all)), { seed: 11, numRuns: 50 })])];
  const sound = { 'ig.json': implementationGuide('clinic'), 'a.json': profile('a'), 'p.json': patient('p', 'a') };
  const files = Object.entries({ ...sound, ...filesOf(mutants) }).map(([name, json]) => [`guide/${name}`, json]);
  const { folder, igloo } = workspace(Object.fromEntries(files));

  const built = igloo(['build', 'guide', '--out', 'site']);
  expect(built.stdout + built.stderr).not.toMatch(JAVASCRIPT_ERROR);
  expect(built.status).toBe(0);
  const { findings } = JSON.parse(readFileSync(join(folder, 'site/qa.json'), 'utf8')) as { findings: Finding[] };
  expect(
    findings.filter(({ rule, message, line }) => rule === 'page-failed' || JAVASCRIPT_ERROR.test(message) || !line),
  ).toEqual([]);
  const hasError = (name: string) => findings.some(({ file, severity }) => file === name && severity === 'error');
  // Text, a number or an absence may happen to be right where it is put; nothing else can be.
  const surelyWrong = mutants.filter(({ change }) => !/= (undefined|"text"|7|true)$/.test(change));
  expect([...slips, ...surelyWrong].filter(({ id }) => !hasError(`${id}.json`)).map(({ change }) => change)).toEqual(
    [],
  );
  expect(['a.json', 'p.json'].filter(hasError)).toEqual([]);
  for (const file of ['StructureDefinition-a.html', 'Patient-p.html', 'package.tgz'])
    expect(existsSync(join(folder, 'site', file)), file).toBe(true);

  const validated = igloo(['validate', 'guide/examples', '--ig', 'guide']);
  expect(validated.stdout + validated.stderr).not.toMatch(JAVASCRIPT_ERROR);
  expect(validated.status).toBe(1);
});

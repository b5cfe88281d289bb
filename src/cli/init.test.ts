import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { parse } from 'yaml';
import { folderWith } from '../../tests/support/guide-sources.js';
import { init } from './init.js';

function initIn(files) {
  vi.spyOn(console, 'log').mockImplementation(() => {});
  const folder = folderWith(files);
  init(folder);
  return { folder, read: (file) => readFileSync(join(folder, file), 'utf8') };
}

it('adds Igloo and its scripts to a package.json, and keeps the rest as it was written', () => {
  const manifest = { name: 'mine', scripts: { build: 'sushi .' }, devDependencies: { 'fsh-sushi': '3.0.0' } };
  const { read } = initIn({
    'sushi-config.yml': 'id: mine',
    'package.json': JSON.stringify(manifest, undefined, '\t'),
    '.gitignore': 'output\r\n/node_modules',
  });
  expect(JSON.parse(read('package.json'))).toEqual({
    name: 'mine',
    scripts: { build: 'sushi .', dev: 'igloo dev', 'igloo:build': 'igloo build --strict' },
    devDependencies: { 'fsh-sushi': '3.0.0', 'fhir-igloo': expect.stringMatching(/^file:/) },
  });
  expect(read('package.json')).toMatch(/^\{\n\t"name"/);
  expect(read('.gitignore')).toBe('output\r\n/node_modules\r\ndist/\r\n');
});

it.each([
  ['git+https://example.org/igloo.git#v1', 'fund=false\nallow-git=root\n'],
  ['github:example/igloo', 'fund=false\nallow-git=root\n'],
  ['https://example.org/igloo.tgz', 'fund=false\nallow-remote=root\n'],
  ['file:vendor/igloo.tgz', 'fund=false'],
])('keeps Igloo as %s, and lets npm 12 install it', (spec, npmrc) => {
  const { read } = initIn({ 'package.json': { dependencies: { 'fhir-igloo': spec } }, '.npmrc': 'fund=false' });
  expect(JSON.parse(read('package.json')).devDependencies).toBeUndefined();
  expect(read('.npmrc')).toBe(npmrc);
});

it.each(['{"name": ', '[]', '{"scripts": "none"}'])('writes nothing if package.json is %s', (text) => {
  const folder = folderWith({ 'package.json': text });
  expect(() => init(folder)).toThrow(/package\.json cannot be read/);
  expect(readdirSync(folder)).toEqual(['package.json']);
});

describe.skipIf(process.platform === 'win32')('the workflow', () => {
  it('keeps a preview and a release in the branch gh-pages, from one run to the next', () => {
    const { steps } = parse(initIn({}).read('.github/workflows/pages.yml')).jobs.publish;
    // GitHub's command and Igloo are stand-ins. The first knows no site yet; the second notes how it was called.
    const root = folderWith({
      'bin/gh': '#!/bin/sh\nexit 1',
      'bin/npx': '#!/bin/sh\nsite=$5; shift 5; echo "$@" >> "$site/calls"',
    });
    for (const name of ['gh', 'npx']) chmodSync(join(root, 'bin', name), 0o755);
    const env = {
      PATH: join(root, 'bin') + delimiter + process.env.PATH,
      HOME: root,
      RUNNER_TEMP: join(root, 'run'),
      GITHUB_ENV: join(root, 'env'),
      GITHUB_REPOSITORY: 'pond/guide',
    };
    const run = (script, cwd = root) => execFileSync('bash', ['-ec', script], { cwd, env, stdio: 'pipe' }).toString();
    run(`touch env; git init -q -b trunk origin; cd origin; touch source; git add .
      git -c user.name=Test -c user.email=test@example.org commit -qm Start`);

    for (const skipped of ['==', '!=', '=='].map((test) => `github.ref_type ${test} 'tag'`)) {
      rmSync(env.RUNNER_TEMP, { recursive: true, force: true });
      run('git clone -q --depth 1 "file://$PWD/origin" run/guide');
      for (const step of steps.filter((each) => each.name && each.if !== skipped))
        run(`source "$GITHUB_ENV"\n${step.run}`, join(root, 'run/guide'));
    }
    expect(run('git -C origin ls-tree --name-only gh-pages')).toBe('calls\n');
    expect(run('git -C origin show gh-pages:calls')).toBe(
      '--base /guide/ --strict --preview\n--base /guide/ --strict\n--base /guide/ --strict --preview\n',
    );
  });
});

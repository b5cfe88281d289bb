import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import SAMPLE from '../../../../tests/fixtures/released-site-v1.json';
import { folderWith, writeFiles } from '../../../../tests/support/guide-sources.js';
import { withEntry } from '../../pages/history/package-list.js';
import { filesIn } from '../output/folders.js';
import { installRelease } from './install.js';
import { folderFor, readReleasedSite } from './released-site.js';

vi.mock('node:fs', async (original) => {
  const real = await original();
  return { ...real, renameSync: vi.fn(real.renameSync) };
});

const CANONICAL = 'http://example.org/fhir/pond';
const contents = (folder) =>
  Object.fromEntries(filesIn(folder).map((file) => [file, fs.readFileSync(join(folder, file), 'utf8')]));
const listOf = (folder) => JSON.parse(contents(folder)['package-list.json']);
const latestOf = (folder) =>
  listOf(folder).list.find(({ version, current }) => current && version !== 'current')?.version;

/** Adds a release whose pages say only its version. */
function release(folder, version, files = {}, site = readReleasedSite(folder)) {
  const name = folderFor(site, { packageId: 'example.pond', version }, version === 'current');
  const empty = { 'package-id': 'example.pond', canonical: CANONICAL, list: [] };
  const packageList = withEntry(site.packageList ?? empty, { version, path: `${CANONICAL}/${name}` });
  const draft = folderWith({ 'index.html': version, ...files });
  installRelease(site, { name, draft, packageList, historyPage: 'history' });
}

it('adds to the kept sample of version 1, and changes only the root', () => {
  const site = folderWith(SAMPLE);
  release(site, '1.1.0');
  const { '.igloo-releases.json': _, 'package-list.json': list, ...files } = contents(site);
  expect(files).toEqual({
    CNAME: 'pond.example',
    'history.html': 'history',
    'index.html': '1.1.0',
    '1.0.0/index.html': '1.0.0',
    '1.0.0/old/gone.html': '1.0.0',
    '1.1.0/index.html': '1.1.0',
    'preview/index.html': 'preview',
  });
  const before = SAMPLE['package-list.json'];
  expect(JSON.parse(list)).toEqual({
    ...before,
    list: [
      before.list[0],
      { version: '1.1.0', path: `${CANONICAL}/1.1.0`, current: true },
      { ...before.list[1], current: undefined },
    ],
  });
  expect(fs.existsSync(join(site, 'old'))).toBe(false);
});

it.each([
  ['1.9.0 1.10.0 1.9.1', '1.10.0'],
  ['1.0.0 2.0.0-ballot current', '1.0.0'],
  ['current 1.0.0-ballot 1.0.0-ballot2', '1.0.0-ballot2'],
  ['2.0.0-ballot 1.0.0 2.0.0', '2.0.0'],
])('after %s the root shows %s', (versions, latest) => {
  const site = folderWith();
  for (const version of versions.split(' ')) release(site, version);
  expect([contents(site)['index.html'], latestOf(site)]).toEqual([latest, latest]);
});

it('replaces the preview whole, and shows it at the root until there is a release', () => {
  const site = folderWith();
  release(site, 'current', { 'draft.html': '' });
  release(site, 'current');
  expect(filesIn(site).filter((file) => file.endsWith('.html'))).toEqual([
    'history.html',
    'index.html',
    'preview/index.html',
  ]);
});

it('leads a canonical URL to the latest release that has the artifact', () => {
  const site = folderWith();
  const having = (...ids) => ({
    'canonicals.json': ids.map((id) => ({ type: 'ValueSet', id, url: `${CANONICAL}/ValueSet/${id}` })),
    ...Object.fromEntries(ids.map((id) => [`ValueSet-${id}.html`, ''])),
  });
  release(site, '1.0.0', having('kept', 'dropped'));
  release(site, '2.0.0', having('kept'));
  expect(contents(site)['ValueSet/kept/index.html']).toContain('url=../../ValueSet-kept.html"');
  expect(contents(site)['ValueSet/dropped/index.html']).toContain('url=../../1.0.0/ValueSet-dropped.html"');
});

it.each([
  ['a version twice', SAMPLE, '1.0.0', /already released/],
  ['a version that is no folder’s name', SAMPLE, '../up', /cannot name a release/],
  ['a folder in the way', { ...SAMPLE, '2.0.0/mine.txt': '' }, '2.0.0', /in the way/],
  ['to replace the publisher’s own file', { ...SAMPLE, 'new.html': 'mine' }, '2.0.0', /new\.html would replace/],
  ['another guide’s site', { 'package-list.json': { 'package-id': 'other', list: [] } }, '2.0.0', /releases of other/],
  ['a damaged list', { ...SAMPLE, 'package-list.json': '{"list": [' }, '2.0.0', /package-list\.json cannot be read/],
  ['a later format', { ...SAMPLE, '.igloo-releases.json': { version: 2 } }, '2.0.0', /Upgrade Igloo/],
  ['a folder that is no site', { 'thesis.txt': '' }, '2.0.0', /not a guide's site/],
])('refuses %s, and changes nothing', (_, files, version, message) => {
  const site = folderWith(files);
  const before = contents(site);
  expect(() => release(site, version, { 'new.html': '' })).toThrow(message);
  expect(contents(site)).toEqual(before);
});

it('refuses if another release was added during the build', () => {
  const site = folderWith(SAMPLE);
  const earlier = readReleasedSite(site);
  release(site, '1.1.0');
  expect(() => release(site, '1.2.0', {}, earlier)).toThrow(/Another release/);
});

it('takes over a site that a build or the IG Publisher made', () => {
  const built = folderWith({ '.igloo-site': '', 'index.html': 'built', 'stale.html': '', CNAME: '' });
  release(built, '1.0.0');
  expect(filesIn(built).filter((file) => !file.includes('/'))).toEqual([
    '.igloo-releases.json',
    'CNAME',
    'history.html',
    'index.html',
    'package-list.json',
  ]);
  const published = folderWith(SAMPLE);
  fs.rmSync(join(published, '.igloo-releases.json'));
  release(published, '2.0.0');
  expect(contents(published)).toMatchObject({ 'index.html': '2.0.0', '1.0.0/index.html': '1.0.0' });
});

it('leaves every page in place if it stops at any step, and the next release mends the root', async () => {
  const { renameSync } = await vi.importActual('node:fs');
  const files = { 'a.html': '', 'b.css': '' };
  const whole = folderWith(SAMPLE);
  release(whole, '2.0.0', files);
  for (const step of ['.igloo-releases.json', '2.0.0', 'b.css', 'a.html', 'index.html', 'package-list.json']) {
    for (const next of ['2.0.0', 'current']) {
      const site = folderWith(SAMPLE);
      fs.renameSync.mockImplementation((from, to) => {
        if (to === join(site, step)) throw new Error('Stopped.');
        renameSync(from, to);
      });
      expect(() => release(site, '2.0.0', files)).toThrow('Stopped.');
      fs.renameSync.mockImplementation(renameSync);
      expect(filesIn(site)).toEqual(expect.arrayContaining(Object.keys(SAMPLE)));
      expect(latestOf(site)).toBe('1.0.0');

      writeFiles(site, { '.igloo-release-999999999/left': '' });
      release(site, next, files);
      if (next === '2.0.0') expect(contents(site)).toEqual(contents(whole));
      else
        expect(filesIn(site).filter((file) => !file.startsWith('preview/'))).toEqual(
          Object.keys(SAMPLE)
            .filter((file) => !file.startsWith('preview/'))
            .sort(),
        );
      expect(contents(site)['index.html']).toBe(latestOf(site));
    }
  }
});

import { chmodSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { filesIn } from '../../../../tests/support/links.js';
import { writeFiles } from '../../../../tests/support/sample-guide.js';
import { basePath, checkOutput, OutputError, publish, RELEASES_MARKER, SITE_MARKER } from './publish.js';

let folder: string;
const at = (path: string) => join(folder, path);

beforeEach(() => {
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'igloo-publish-')));
  writeFiles(folder, { 'source/a.json': '', [`new/${SITE_MARKER}`]: '', 'new/new.html': '' });
});
afterEach(() => rmSync(folder, { recursive: true }));

describe('checkOutput', () => {
  it('accepts a folder that is new, empty or an earlier site', () => {
    mkdirSync(at('empty'));
    for (const name of ['absent', 'empty', 'new']) expect(checkOutput(at(name), at('source'))).toBe(at(name));
  });

  it('refuses a folder that Igloo did not make, and a file', () => {
    writeFiles(folder, { 'papers/thesis.txt': '' });
    expect(() => checkOutput(at('papers'), at('source'))).toThrow(/Igloo did not make it/);
    expect(() => checkOutput(at('papers/thesis.txt'), at('source'))).toThrow(/is a file/);
  });

  it('refuses a folder that cannot be made, and leaves nothing behind', () => {
    expect(() => checkOutput(at('source/a.json/site'), at('source'))).toThrow(/a\.json is a file/);
    checkOutput(at('absent/site'), at('source'));
    expect(readdirSync(folder).sort()).toEqual(['new', 'source']);
  });

  it('refuses a site of releases, and any of its versions', () => {
    writeFiles(folder, { [`site/${RELEASES_MARKER}`]: '{}', 'site/1.0.0/index.html': '' });
    for (const name of ['site', 'site/1.0.0'])
      expect(() => checkOutput(at(name), at('source'))).toThrow(/site of releases/);
  });

  it('refuses an earlier site that holds the sources, even through a link', () => {
    writeFiles(folder, { 'new/package.tgz': '' });
    symlinkSync(at('new'), at('link'));
    expect(() => checkOutput(at('link'), at('new/package.tgz'))).toThrow(/holds the sources/);
  });
});

describe('publish', () => {
  it('replaces the earlier site, and leaves nothing beside it', () => {
    writeFiles(folder, { [`out/${SITE_MARKER}`]: '', 'out/stale.html': '' });
    publish(at('new'), at('out'));
    expect(filesIn(at('out'))).toEqual([SITE_MARKER, 'new.html']);
    expect(readdirSync(folder).sort()).toEqual(['out', 'source']);
  });

  it('keeps the history of a site that is a work tree', () => {
    writeFiles(folder, { 'out/.git/HEAD': '', 'out/stale.html': '' });
    publish(at('new'), at('out'));
    expect(filesIn(at('out'))).toEqual(['.git/HEAD', SITE_MARKER, 'new.html']);
  });

  it('puts the earlier site back when the swap fails half-way', () => {
    writeFiles(folder, { 'out/.git/HEAD': '', 'out/earlier.html': '', 'new/.git/in-the-way': '' });
    expect(() => publish(at('new'), at('out'))).toThrow(OutputError);
    expect(filesIn(at('out'))).toEqual(['.git/HEAD', 'earlier.html']);
  });

  it('keeps the earlier site when the new one cannot be moved', () => {
    writeFiles(folder, { 'out/earlier.html': '' });
    expect(() => publish(at('absent'), at('out'))).toThrow(OutputError);
    expect(filesIn(at('out'))).toEqual(['earlier.html']);
  });
});

describe('in a read-only folder', () => {
  // The superuser may write anywhere, so these run as the user `nobody`.
  function asOrdinaryUser(work) {
    const isSuperuser = process.geteuid?.() === 0;
    for (const name of ['', 'new', 'locked/out']) chmodSync(at(name), 0o777);
    chmodSync(at('locked'), 0o555);
    if (isSuperuser) process.seteuid!(65534);
    try {
      work();
    } finally {
      if (isSuperuser) process.seteuid!(0);
      chmodSync(at('locked'), 0o755);
    }
  }
  beforeEach(() => void writeFiles(folder, { [`locked/out/${SITE_MARKER}`]: '', 'locked/out/stale.html': '' }));

  it('a writable output is replaced where it stands', () => {
    asOrdinaryUser(() => publish(at('new'), checkOutput(at('locked/out'), at('source'))));
    expect(filesIn(at('locked/out'))).toEqual([SITE_MARKER, 'new.html']);
  });

  it.skipIf(process.platform === 'win32')('a new output is refused before anything is built', () => {
    asOrdinaryUser(() => expect(() => checkOutput(at('locked/other'), at('source'))).toThrow(/cannot be written to/));
  });
});

describe('basePath', () => {
  it.each([
    [undefined, '/'],
    ['guide', '/guide/'],
    ['/a/b', '/a/b/'],
  ])('reads %s as %s', (written, base) => {
    expect(basePath(written)).toBe(base);
  });

  it.each(['https://example.org/guide', '/../up', '/a?b'])('refuses %s', (written) => {
    expect(() => basePath(written)).toThrow(OutputError);
  });
});

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { brokenLinks, filesIn } from '../../../tests/support/links.js';
import { clinicPatient, SAMPLE_FILES, sampleProject, writeFiles } from '../../../tests/support/sample-guide.js';
import { BASE, buildForTests, IGLOO, OFFLINE } from '../../../tests/support/site.js';
import type { Finding } from '../../guide/model.js';

/** A whole build may take minutes on a busy machine. The limit is only against one that hangs. */
const SLOW = { timeout: 900_000 };

const { folder, source } = sampleProject();
const [out, again] = [join(folder, 'site'), join(folder, 'again')];
const read = (file: string) => readFileSync(join(out, file), 'utf8');
const rowsIn = (text: string) => [...text.matchAll(/data-element-id="([^"]*)"/g)].map(([, id]) => id);
const panel = (file: string, id: string) => read(file).split(`id="${id}"`)[1]!.split('</section>')[0]!;

// Two builds of one source at once, each by the command.
beforeAll(() => Promise.all([buildForTests(source, out), buildForTests(source, again)]), SLOW.timeout);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

describe('a built site', () => {
  it('has a sole guide at its root, under the IG Publisher’s file names', () => {
    const profile = ['', '-definitions', '-mappings', '-examples', '.profile.json', '.profile.xml'];
    expect(filesIn(out)).toEqual(
      expect.arrayContaining([
        ...profile.map((view) => `StructureDefinition-clinic-patient${view}.html`),
        ...['index', 'toc', 'artifacts', 'qa', 'playground', '404', 'Patient-fictional.xml'].map(
          (page) => `${page}.html`,
        ),
        ...['qa.json', 'package.tgz', 'Patient-fictional.json', 'pagefind/pagefind.js'],
      ]),
    );
    expect(existsSync(join(out, 'StructureDefinition-nickname-examples.html'))).toBe(false);
  });

  it('has no broken link or anchor', () => {
    expect(brokenLinks(out, BASE)).toEqual([]);
  });

  it('gives every page its style sheet and its script, once', () => {
    for (const file of filesIn(out).filter((name) => name.endsWith('.html'))) {
      expect(read(file).match(/_astro\/[^"]*\.css"|_igloo\/site\.js"/g), file).toHaveLength(2);
    }
  });

  it('is the same bytes for the same input', () => {
    expect(filesIn(again)).toEqual(filesIn(out));
    expect(
      filesIn(out).filter((file) => !readFileSync(join(out, file)).equals(readFileSync(join(again, file)))),
    ).toEqual([]);
  });

  it('leaves the sources, and the folder around the output, as they were', () => {
    expect(filesIn(source)).toEqual(Object.keys(SAMPLE_FILES).sort());
    expect(readdirSync(folder).sort()).toEqual(['again', 'mi guía', 'site']);
  });

  it('keeps resources’ text as text, and has no inline script', () => {
    for (const file of filesIn(out).filter((name) => name.endsWith('.html'))) {
      const markup = read(file).replace(/="[^"]*"/g, (value) => (value.startsWith('="javascript:') ? value : '=""'));
      expect(markup, file).not.toMatch(/<[^<>]*\son\w+=|(href|src)="javascript:|<script(?![^>]*\s(src|type)=)/i);
    }
    expect(read('StructureDefinition-hostile.html')).toContain('&lt;script&gt;window.ran=1&lt;/script&gt;');
  });

  it('stays whole when a later build is interrupted, and no working files are left', SLOW, async () => {
    const [held, temp] = [join(folder, 'held'), join(folder, 'temp')];
    const before = filesIn(out);
    // The page stops the build half-way for as long as the test needs.
    const hold = "export const held = await new Promise(() => { process.send('held'); setInterval(() => {}, 1000); });";
    writeFiles(held, { 'profiles/patient.json': clinicPatient(), 'content/index.mdx': hold });
    mkdirSync(temp);
    const env = { ...OFFLINE, TMPDIR: temp };
    // Any base will do, and this one has a letter that a URL escapes.
    const build = fork(IGLOO, ['build', held, '--out', out, '--base', '/guía/'], { env, execArgv: [], silent: true });
    const working = () => readdirSync(temp).filter((name) => name.startsWith('igloo-'));
    const exit = once(build, 'exit');
    expect(await Promise.race([once(build, 'message'), exit])).toContain('held');
    expect(working()).toHaveLength(1);
    build.kill('SIGINT');
    expect(await exit).toEqual([null, 'SIGINT']);
    expect(filesIn(out)).toEqual(before);
    expect(working()).toEqual([]);
  });

  it('has only relative URLs, but on the 404 page, which is served at any depth', () => {
    const absolute = /(href|src)="\/(?!\/)|url\(["']?\//;
    const texts = filesIn(out).filter((file) => /^[^/]*\.html$|^_(astro|igloo)\/[^/]*\.css$/.test(file));
    expect(texts.filter((file) => absolute.test(read(file)))).toEqual(['404.html']);
    expect(read('404.html')).toContain(`href="${BASE}_astro/`);
  });

  it('has full-ig.zip, with the pages and downloads but not what needs a server or is there twice', () => {
    const zip = unzipSync(readFileSync(join(out, 'full-ig.zip')));
    expect(Buffer.from(zip['site/qa.html']!).toString()).toBe(read('qa.html'));
    const names = Object.keys(zip);
    expect(names).toEqual(expect.arrayContaining(['index.html', 'site/Patient-fictional.json', 'site/_igloo/site.js']));
    expect(names.filter((name) => /_playground|pagefind|\.zip$/.test(name))).toEqual([]);
  });

  it.each(['json', 'xml'])('shows a profile’s %s without its snapshot, and links to the whole', (format) => {
    const page = read(`StructureDefinition-clinic-patient.profile.${format}.html`);
    expect(page).toMatch(/snapshot.{1,5} … .*differential.*Patient\.identifier/s);
    expect(page).not.toContain('Patient.implicitRules');
    expect(page).toContain(`<a href="StructureDefinition-clinic-patient.${format}">Open the whole file`);
  });
});

describe('the pages of a StructureDefinition', () => {
  const file = 'StructureDefinition-clinic-patient.html';

  it('put the ancestors that a sparse differential implies in its table', () => {
    const names = [
      'extension:nickname',
      'identifier',
      'maritalStatus',
      'maritalStatus.coding',
      'maritalStatus.coding.system',
      'photo',
    ];
    expect(rowsIn(panel(file, 'tabs-diff'))).toEqual(['Patient', ...names.map((name) => `Patient.${name}`)]);
  });

  it('never hide a stated constraint from Key Elements', () => {
    const rows = rowsIn(panel(file, 'tabs-key'));
    expect(rows).toEqual(
      expect.arrayContaining(['Patient.maritalStatus.coding.system', 'Patient.active', 'Patient.photo']),
    );
    expect(rows).not.toContain('Patient.gender');
  });

  it('summarise the differential', () => {
    const summary = panel(file, 'summary').replace(/<[^>]*>/g, '|');
    expect(summary).toMatch(
      /Mandatory\|+1 element\|+identifier\|+Must-Support\|+1 element\|+identifier\|+Prohibited\|+1 element\|+photo\|+Extensions\|+Nickname/,
    );
  });

  it('give a choice the anchors of its types in each view', () => {
    const page = read('StructureDefinition-clinic-patient-definitions.html');
    for (const id of [
      'deceased[x]',
      'deceasedBoolean',
      'deceased[x]:deceasedBoolean',
      'deceasedBoolean:deceasedBoolean',
    ]) {
      expect(page).toContain(`id="Patient.${id}"`);
      expect(page).toContain(`id="key_Patient.${id}"`);
    }
  });

  it('give the URL and the value of an extension that a profile uses', () => {
    const url = '<code class="url">http://example.org/sample/StructureDefinition/nickname</code>';
    expect(panel(file, 'tabs-diff')).toContain(url);
    const descriptions = panel('StructureDefinition-clinic-patient-definitions.html', 'tabs-diff');
    expect(descriptions.split(url)[1]).toMatch(/^<\/dd><dt>Extension value<\/dt><dd[^>]*><a [^>]*>string</);
  });

  it('show an extension’s context, and all of a logical model', () => {
    expect(read('StructureDefinition-nickname.html')).toMatch(
      /On the element<\/dt><dd><code><a href="[^"]*patient.html">Patient/,
    );
    expect(rowsIn(panel('StructureDefinition-visit.html', 'tabs-key'))).toEqual([
      'visit',
      'visit.id',
      'visit.extension',
      'visit.reason',
    ]);
  });

  it('show the differential, and the cause, when there is no snapshot', () => {
    const page = read('StructureDefinition-impossible.html');
    expect(page).toContain('No snapshot could be made');
    expect(rowsIn(page)).toEqual(['Patient', 'Patient.nothing']);
  });
});

describe('MDX', () => {
  const faults = () => (JSON.parse(read('qa.json')).findings as Finding[]).filter(({ rule }) => rule === 'page-mdx');

  it('has the components with or without an import', () => {
    const page = read('index.html');
    expect(page).toMatch(/<a href="StructureDefinition-clinic-patient.html">\s*ClinicPatient<\/a>\./);
    expect(rowsIn(page)).toContain('Patient.identifier');
    expect(page).toContain('playground.html?example=Patient-fictional');
    expect(page).toContain('<i class=w>true</i>');
  });

  it.each([
    ['bad-syntax', 7, /expression/],
    ['bad-import', 5, /`.\/gone.astro` was not found/],
    ['bad-component', 7, /`Unheard`/],
    ['bad-name', 7, /The closest is `clinic-patient`/],
  ])('reports %s with its line, in QA and on the page', (slug, line, message) => {
    const file = `content/sample/${slug}.mdx`;
    expect(faults().filter((fault) => fault.file === file)).toMatchObject([
      { line, message: expect.stringMatching(message) },
    ]);
    expect(read(`${slug}.html`)).toContain(`${file}:${line}`);
    expect(read('qa.html')).toContain(file);
  });

  it('gives an image beside the page its size', () => {
    expect(read('index.html')).toMatch(/<img src="[^"]*square[^"]*\.svg" width="40" height="40" alt="A square"/);
  });

  it('gives a page one title, though the author repeats it', () => {
    expect(read('diagram.html').match(/<h1/g)).toHaveLength(1);
  });

  it('shows the rest of a page around a component that fails', () => {
    expect(read('bad-name.html')).toMatch(/Before\..*Could not be shown.*After\./s);
  });

  it('loads Mermaid only where there is a diagram', () => {
    expect(filesIn(out).filter((file) => file.endsWith('.html') && read(file).includes('diagrams.js'))).toEqual([
      'diagram.html',
    ]);
  });
});

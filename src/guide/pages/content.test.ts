import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import {
  CLINIC,
  folderWith,
  guideFrom,
  pageHtml,
  patient,
  problems,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
  writeFiles,
  type Files,
} from '../../../tests/support/guide-sources.js';
import { loadProject } from '../load.js';

beforeEach(() => void useEmptyCaches());

const INDEX = 'input/pagecontent/index.md';
const BASE = {
  'sushi-config.yaml': SUSHI_CONFIG,
  'input/resources/a.json': profile('a', undefined, { title: 'Clinic patient' }),
  'input/examples/p.json': patient('p', 'a'),
};
const withPage = (text: string, files: Files = {}) => guideFrom({ ...BASE, [INDEX]: text, ...files });
const textOf = (html: string) => html.replace(/<[^>]*>/g, '').trim();

describe('pages and menus', () => {
  it("follows SUSHI's configuration", async () => {
    const guide = await withPage('Home', {
      'sushi-config.yaml': `${SUSHI_CONFIG}pages:
  index.md:
    title: Start
  use-cases.md:
    details.xml:
      title: In depth
  absent.md:
  artifacts.html:
menu:
  Start: index.html
  2025:
    Cases: new-tab use-cases.html
    Gone: gone.html
groups:
  people:
    name: People
    resources: [ClinicProfile]
`,
      'input/pagecontent/use-cases.md': 'Cases',
      'input/pagecontent/details.xml':
        '<?xml version="1.0"?>\n<div xmlns="http://www.w3.org/1999/xhtml"><a name="x"/><h3>*Deep*</h3></div>',
      'input/pagecontent/only-included.md': 'Not a page',
    });
    expect(guide.metadata.version).toBe('1.10');
    expect(guide.pages.map(({ slug, title, depth }) => [slug, title, depth])).toEqual([
      ['index', 'Start', 0],
      ['use-cases', 'Use Cases', 0],
      ['details', 'In depth', 1],
    ]);
    expect(pageHtml(guide, 'details')).toBe('<div><span id="x"></span><h2 id="deep">*Deep*</h2></div>');
    expect(guide.menu).toMatchObject([{ title: 'Start' }, { title: '2025', children: [{ href: 'use-cases.html' }] }]);
    expect(guide.groups[0]).toMatchObject({
      heading: { name: 'People' },
      artifacts: [{ slug: 'StructureDefinition-a' }],
    });
    expect(problems(guide)).toEqual(['source-missing sushi-config.yaml:13', 'link-broken sushi-config.yaml:19']);
  });

  it('follows ig.ini, an ImplementationGuide in XML and menu.xml', async () => {
    const page = (name: string, inner = '') =>
      `<page><nameUrl value="${name}.html"/><title value="${name}!"/><generation value="markdown"/>${inner}</page>`;
    const guide = await guideFrom({
      'ig.ini': '[IG]\nig = input\\clinic.xml\ntemplate = #local',
      'input/clinic.xml': `<ImplementationGuide xmlns="http://hl7.org/fhir"><id value="clinic"/><url value="${CLINIC}/ImplementationGuide/clinic"/>
        <version value="2.0.0"/><fhirVersion value="4.0.1"/><definition>${page('toc', page('index'))}
        <parameter><code value="path-resource"/><value value="models/*"/></parameter></definition></ImplementationGuide>`,
      'models/deep/a.json': profile('a', undefined, { version: '0.0.1' }),
      'input/resources/b.yaml': 'resourceType: Patient',
      'input/includes/menu.xml':
        '<ul><li><a href="#">More <b class="caret"/></a><ul><li><a href="toc.html">Contents</a></li></ul></li></ul>',
      [INDEX]: '{% include banner.html %} ![Flow](figures/flow.png)',
      'local/includes/banner.html': 'Banner',
      'input/images/figures/flow.png': 'png',
      'input/images/QA.html': 'clash',
    });
    expect(guide.artifacts[0]?.resource).toMatchObject({ version: '2.0.0' });
    expect(guide.pages).toMatchObject([{ slug: 'index', title: 'index!', depth: 0 }]);
    expect(pageHtml(guide)).toBe('<p>Banner <img src="figures/flow.png" alt="Flow" /></p>');
    expect(guide.menu).toEqual([{ title: 'More', children: [{ title: 'Contents', href: 'toc.html', children: [] }] }]);
    expect(problems(guide)).toEqual([
      'source-duplicate input/images/QA.html',
      'source-unsupported input/resources/b.yaml:1',
    ]);
  });

  it('gives artifacts their intros and notes', async () => {
    const guide = await withPage('[Notes](StructureDefinition-a.html#usage)', {
      'input/intro-notes/StructureDefinition-a-intro.md': 'Ignored',
      'input/pagecontent/StructureDefinition-a-intro.xml':
        '<p>{{ include.type }} {{ include.id }} on {{ page.path }}</p>',
      'input/intro-notes/StructureDefinition-a-Notes.md': '#### Usage',
      'input/intro-notes/ValueSet-gone-intro.md': 'Orphan',
    });
    expect(guide.artifacts[0]).toMatchObject({
      intro: '<p>StructureDefinition a on StructureDefinition-a.html</p>',
      notes: '<span id="notes"></span><h2 id="usage">Usage</h2>',
    });
    expect(guide.pages).toHaveLength(1);
    expect(problems(guide)).toEqual(['source-missing input/intro-notes/ValueSet-gone-intro.md:1']);
  });

  it('makes dead links plain, and reports them where they are written', async () => {
    const guide = await withPage('[a] [b](toc.html#none) [c](#none) [[[a]]]\n\n{% include links.md %}', {
      'input/includes/links.md': '\n[a]: artefacts.html',
    });
    expect(pageHtml(guide)).toBe(
      '<p><span>a</span> <a href="toc.html">b</a> <span>c</span> <a href="StructureDefinition-a.html">Clinic patient</a></p>',
    );
    expect(problems(guide)).toEqual([
      'link-broken input/includes/links.md:2',
      `link-anchor ${INDEX}:1`,
      `link-anchor ${INDEX}:1`,
    ]);
    expect(guide.findings.find(({ rule }) => rule === 'link-broken')?.message).toContain(
      'Did you mean `artifacts.html`?',
    );
  });

  it('reports a link whose label nothing defines', async () => {
    const guide = await withPage('`[a][b]` and matrix[1][2]\n\n[text][absent]');
    expect(problems(guide)).toEqual([`link-broken ${INDEX}:3`]);
  });

  it('marks a page that has a diagram', async () => {
    const guide = await withPage('<div class="mermaid">\ngraph TD\nA --> B\n</div>');
    expect(guide.pages[0]?.body).toMatchObject({
      hasDiagrams: true,
      html: '<pre class="mermaid">graph TD\nA --&gt; B</pre>',
    });
  });
});

describe('Liquid', () => {
  const FILES = {
    'input/includes/greet.md': '{{ include.word }}, {{ include.row.name }}{% assign seen = "yes" %}',
    'input/includes/count.md':
      '{{ include.n }}{% if include.n > 1 %}{% assign m = include.n | minus: 1 %}{% include count.md n=m %}{% endif %}',
    'input/data/rows.csv': 'name,note\nZoe,\nAl,"a, b"\n',
    'input/data/sheet.csv': 'sep=;\nname ;price\nPan;1,5\n;\n',
    'input/data/deep/facts.yml': 'size: 3\nlevel: 2',
  };

  it.each([
    [
      '{% assign r = site.data.rows | first %}{% include greet.md word="Hello there" row=r %} {{ seen }}',
      'Hello there, Zoe yes',
    ],
    ["{% assign name = 'greet' %}{% include {{ name }}.md word='Hi' %}", 'Hi,'],
    ['{% include count.md n=3 %}', '321'],
    ['{% for row in site.data.rows %}{% if row.note %}{{ row.note }}{% endif %}{% endfor %}', 'a, b'],
    ['{{ site.data.rows | sort: "name" | map: "name" | join: "+" }} {{ site.data.deep.facts.level }}', 'Al+Zoe 2'],
    ['{{ site.data.rows | where_exp: "r", "r.name == \'Al\'" | size }} {{ "*a*" | markdownify | trim }}', '1 a'],
    ['{{ site.data.fhir.path }} {{ site.data.ig.version }}', 'https://hl7.org/fhir/R4/ 1.10'],
    [
      '{% for each in site.data.structuredefinitions %}{{ each[1].title }} {{ each[1].basename }}{% endfor %}',
      'Clinic patient Patient',
    ],
    ['{{ site.data.resources["Patient/p"].path }}', 'Patient-p.html'],
    ['{% assign v = {{site.data.ig.version}} | append: "!" %}{{ v }}', '1.10!'],
    ['{{ site.data.sheet | map: "name" }} {{ site.data.sheet.last.price }}', 'Pan 1,5'],
    ['{% if true and (false or true) %}{% for n in (1..2) %}{{ n }}{% endfor %}{% endif %}', '12'],
    ['{% raw %}{{ kept }}{% endraw %}', '{{ kept }}'],
    ['{% lang-fragment globals-table.xhtml %}', 'This guide defines no global profiles.'],
    ['<ul>{% include list-simple-profiles-en.xhtml %}</ul>', 'Clinic patient'],
    ['{% include dependency-table.xhtml %}', expect.stringContaining('hl7.fhir.r4.core4.0.1')],
    ['{% fragment Patient/p JSON %}', expect.stringContaining('"family": "Example"')],
  ])('renders %s', async (text, expected) => {
    const guide = await withPage(text, FILES);
    expect(textOf(pageHtml(guide))).toEqual(expected);
    expect(problems(guide)).toEqual([]);
  });

  it.each([
    ['{% json tests.json tests.liquid %}', `page-unsupported ${INDEX}:3`],
    ['{% uml %}A -> B{% enduml %}', `page-unsupported ${INDEX}:3`],
    ['{% include maturity-table.xhtml %}', `page-unsupported ${INDEX}:3`],
    ['<iframe src="https://video.example"></iframe>', `page-unsupported ${INDEX}:3`],
    ['{% endif %}', `page-liquid ${INDEX}:3`],
    ['{% if true %}', `page-liquid ${INDEX}:3`],
    ['{% include absent.md %}', `page-include ${INDEX}:3`],
    ['{% include broken.md %}', 'page-liquid input/includes/broken.md:2'],
    ['{% include ping.md %}', `page-include ${INDEX}:3`],
    ['{% include ../../../secret.md %}', `page-include ${INDEX}:3`],
    ['{% include linked.md %}', `page-include ${INDEX}:3`],
    ['{% include ../../.env %}', `page-include ${INDEX}:3`],
    ['{% render "../secret.md" %}', `page-unsupported ${INDEX}:3`],
  ])('reports %s, leaves a placeholder and renders the rest', async (text, problem) => {
    const root = folderWith({
      ...BASE,
      [INDEX]: `{{ "Before" }}\n\n${text}\n\n{{ "After" }}`,
      'input/includes/broken.md': '\n{% for %}',
      'input/includes/ping.md': '{% include pong.md %}{% include pong.md %}',
      'input/includes/pong.md': '{% include ping.md %}',
      '.env': 'CONFIDENTIAL',
      '../secret.md': 'CONFIDENTIAL',
    });
    symlinkSync(join(root, '../secret.md'), join(root, 'input/includes/linked.md'));
    const guide = (await loadProject(root)).guides[0]!;
    expect(problems(guide)).toEqual([problem]);
    expect(pageHtml(guide)).toMatch(/^<p>Before<\/p>[^]*class="unsupported"[^]*<p>After<\/p>$/);
    expect(pageHtml(guide)).not.toContain('CONFIDENTIAL');
  });

  it('renders a page again when an include, a data file or a resource changes', async () => {
    const text =
      '{% include x.md %} {{ site.data.d.v }} {{ site.data.structuredefinitions.a.title }}{{ site.data.resources["StructureDefinition/a"].purpose }}';
    const root = folderWith({ ...BASE, [INDEX]: text, 'input/includes/x.md': 'one' });
    const after = async (files: Files) => textOf(pageHtml((await loadProject(writeFiles(root, files))).guides[0]!));
    expect(await after({})).toBe('one  Clinic patient');
    expect(await after({ 'input/includes/x.md': 'two' })).toBe('two  Clinic patient');
    expect(await after({ 'input/data/d.json': { v: 3 } })).toBe('two 3 Clinic patient');
    expect(await after({ 'input/resources/a.json': profile('a', undefined, { title: 'New' }) })).toBe('two 3 New');
    expect(await after({ 'input/resources/a.json': profile('a', undefined, { title: 'New', purpose: '!' }) })).toBe(
      'two 3 New!',
    );
  });
});

it('shows a title once, though the page opens with it', async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': `${SUSHI_CONFIG}title: Clinic guide\n`,
    'input/pagecontent/index.md': '# Clinic Guide\n\n## Scope\n\n[Top](#clinic-guide)',
    'input/pagecontent/wards.md': 'See below.\n\n# Wards',
  });
  expect(pageHtml(guide)).toMatch(/^<span id="clinic-guide"><\/span>\s<h2 id="scope">/);
  expect(pageHtml(guide, 'wards')).toContain('<h2 id="wards">');
  expect(problems(guide)).toEqual([]);
});

it("puts pages in the menu's order where the guide lists none", async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': `${SUSHI_CONFIG}menu:\n  Scope: scope.html\n  About: about.html#team\n`,
    ...Object.fromEntries(['about', 'annex', 'index', 'scope'].map((name) => [`input/pagecontent/${name}.md`, 'Text'])),
  });
  expect(guide.pages.map(({ slug }) => slug)).toEqual(['index', 'scope', 'about', 'annex']);
});

it('takes the Markdown of a page that the guide lists as such, though there is XHTML of that name', async () => {
  const files = ['index.md', 'index.xml', 'scope.md', 'scope.xml'];
  const guide = await guideFrom({
    'sushi-config.yaml': `${SUSHI_CONFIG}pages:\n  index.md:\n  scope.xml:\n`,
    ...Object.fromEntries(files.map((name) => [`input/pagecontent/${name}`, name])),
  });
  expect(guide.pages.map(({ slug }) => textOf(pageHtml(guide, slug)))).toEqual(['index.md', 'scope.xml']);
});

it('keeps a heading that follows a `{:toc}` without a list', async () => {
  expect(pageHtml(await withPage('{:toc}\n\n### Scope\n{: #aims}'))).toBe('<h2 id="aims">Scope</h2>');
});

it("shows the author's own artifacts page above the generated index", async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': `${SUSHI_CONFIG}pages:\n  index.md:\n  artifacts.html:\n    title: Our artifacts\n`,
    'input/pagecontent/index.md': '[Where to begin](artifacts.html#begin)',
    'input/pagecontent/artifacts.md': '### Begin\nRead the patient profile first.',
  });
  expect(guide.artifactsIntro).toContain('Read the patient profile first.');
  expect(guide.pages.map(({ slug }) => slug)).toEqual(['index']);
  expect(guide.findings).toEqual([]);
});

it.each([
  ['NFD', 'NFC'],
  ['NFC', 'NFD'],
  ['NFD', 'NFD'],
])('finds files whose accents are in %s from names in %s', async (onDisk, written) => {
  const files = {
    'input/pagecontent/visión.md': 'Seen',
    'input/includes/más/año.md': 'Included',
    'input/images/señal.png': '',
    'input/definición/p.json': patient('p'),
  };
  const guide = await guideFrom({
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [name.normalize(onDisk), text])),
    'sushi-config.yaml':
      `${SUSHI_CONFIG}parameters:\n  path-resource: input/definición\npages:\n  index.md:\n  visión.md:\n`.normalize(
        written,
      ),
    'input/pagecontent/index.md': '{% include más/año.md %} ![a](señal.png) [b](visión.html)'.normalize(written),
  });
  expect(guide.findings).toEqual([]);
  expect(guide.artifacts).toHaveLength(1);
  expect([guide.assets[0]?.path, guide.pages[1]?.slug]).toEqual(['señal.png', 'visión']);
  expect(decodeURI(pageHtml(guide))).toBe(
    '<p>Included <img src="señal.png" alt="a" /> <a href="visión.html">b</a></p>',
  );
});

it("leads a link to the package for the guide's own release to `package.tgz`", async () => {
  const text = '[a](../package.r4.tgz) [b](package.r4b.tgz)';
  const guide = await guideFrom({ 'sushi-config.yaml': SUSHI_CONFIG, 'input/pagecontent/index.md': text });
  expect(pageHtml(guide)).toBe('<p><a href="package.tgz">a</a> <span>b</span></p>');
  expect(problems(guide)).toEqual([]);
});

import { beforeEach, expect, it } from 'vitest';
import {
  guideFrom,
  implementationGuide,
  patient,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
  type Files,
} from '../../../tests/support/guide-sources.js';

beforeEach(() => void useEmptyCaches());

const CONFIG = 'sushi-config.yaml';
const INDEX = 'input/pagecontent/index.md';
const BASE = { [CONFIG]: SUSHI_CONFIG, 'input/resources/a.json': profile('a'), [INDEX]: 'Home' };
const configured = (settings: string) => ({ [CONFIG]: SUSHI_CONFIG + settings });

it.each<[string, Files, string]>([
  [`source-setting ${CONFIG}:7`, configured('dependancies:\n  a.b: 1.0.0\n'), 'Did you mean `dependencies`?'],
  [`source-setting ${CONFIG}:7`, configured('dependencies:\n  - a.b: 1.0.0\n'), 'without dashes'],
  [`source-setting ${CONFIG}:8`, configured('menu:\n  A: toc.html\n  A: index.html\n'), '`A` is given again'],
  [`source-setting ${CONFIG}:7`, configured('date: 31/01/2024\n'), 'YYYY-MM-DD'],
  [
    'source-unreadable input/data/d.csv:1',
    { 'input/data/d.csv': 'Prices,2024\nname,price,day\n' },
    'must name the columns',
  ],
  [`page-diagram ${INDEX}:1`, { [INDEX]: '{% include a.svg %}', 'input/images-source/a.plantuml': '' }, '`@startuml`'],
  [`source-setting ${CONFIG}:1`, { [CONFIG]: 'fhirVersion: 4.0.1\n' }, '`canonical` is missing'],
  [`source-setting input/examples/more/p.json:1`, { 'input/examples/more/p.json': patient('p') }, '`input/examples/*`'],
  [
    'source-setting input/pagecontent/b.md:1',
    {
      ...configured('pages:\n  index.md:\n'),
      [INDEX]: '{% include c.md %}',
      'input/pagecontent/b.md': 'B',
      'input/pagecontent/c.md': 'C',
    },
    'it is not published',
  ],
  [
    'source-setting input/g.json:13',
    {
      'ig.ini': '[IG]\nig = input/g.json',
      'input/g.json': implementationGuide('g', { dependson: [{ uri: 'urn:x:y' }] }),
    },
    '`dependsOn`',
  ],
  [
    `page-include ${INDEX}:1`,
    { [INDEX]: '{% include Note.md %}', 'input/includes/note.md': '' },
    'Did you mean `note.md`?',
  ],
  [`source-unreadable ${INDEX}:2`, { [INDEX]: '---\ntitle: Wards: a list\n---\n' }, 'Put it in quotation marks'],
  [
    'source-duplicate input/fsh/a.fsh:3',
    { 'input/fsh/a.fsh': 'Profile: P\nParent: Patient\nProfile: Q\nParent: Patient\nId: P' },
    'another id',
  ],
])('reports %s once, and builds the rest', async (problem, files, message) => {
  const { findings, artifacts, pages } = await guideFrom({ ...BASE, ...files });
  const own = findings.filter(({ rule }) => /^(source|page|fsh)-/.test(rule));
  expect(own.map(({ rule, file, line }) => `${rule} ${file}:${line}`)).toEqual([problem]);
  expect(own[0]?.message).toContain(message);
  expect([...artifacts, ...pages].map(({ slug }) => slug)).toEqual(
    expect.arrayContaining(['StructureDefinition-a', 'index']),
  );
});

it('says so when a guide has nothing in it', async () => {
  expect((await guideFrom({ [CONFIG]: SUSHI_CONFIG })).findings).toMatchObject([
    { rule: 'source-missing', file: CONFIG },
  ]);
});

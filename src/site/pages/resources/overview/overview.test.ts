import { expect, it } from 'vitest';
import { scopeOf } from '../../../../../tests/support/resource-pages.js';
import type { Finding, Page } from '../../../../guide/model.js';
import { artifactIndex } from './artifact-index.js';
import { pageTree, type ContentsEntry } from './contents.js';
import { qaReport } from './qa-report.js';

const patient = { resourceType: 'Patient', id: 'ada' };

it('anchors the groups of the index by position, and summarises an artifact by its first paragraph', () => {
  const scope = scopeOf([patient], { language: 'es' });
  const artifact = { ...scope.guide.artifacts[0]!, description: '## Intro\n\nA *short* one.\n\nAnd more.' };
  scope.guide.groups.push(
    { heading: { name: 'Actors' }, artifacts: [] },
    { heading: { kind: 'examples' }, artifacts: [artifact] },
  );
  expect(artifactIndex(scope)).toMatchObject([
    { id: '1', title: 'Actors' },
    {
      id: '2',
      title: 'Ejemplos',
      lists: [{ entries: [{ address: 'Patient/ada', href: 'Patient-ada.html', summary: 'A <em>short</em> one.' }] }],
    },
  ]);
});

it('numbers the pages by depth, after the home page', () => {
  const { guide } = scopeOf([]);
  guide.pages = Object.entries({ a: 0, b: 2, c: 1, d: 2, e: 0 }).map(
    ([slug, depth]) => ({ slug, title: slug, depth }) as Page,
  );
  const flat = (entries: ContentsEntry[]): string[] =>
    entries.flatMap(({ number, href, children }) => [`${number} ${href}`, ...flat(children)]);
  expect(flat(pageTree(guide))).toEqual([
    '1 index.html',
    '2 a.html',
    '2.1 b.html',
    '2.2 c.html',
    '2.2.1 d.html',
    '3 e.html',
  ]);
});

it('reports the files with the most severe findings first, and suppressed findings under their reason', () => {
  const { guide } = scopeOf([patient]);
  const finding = (file: string, severity: Finding['severity'], more = {}): Finding => ({
    file,
    severity,
    rule: `a-${severity}`,
    message: '',
    ...more,
  });
  guide.findings = [
    finding('a.json', 'information'),
    finding('z.json', 'warning', { line: 2, slug: 'Patient-ada' }),
    finding('z.json', 'error', { line: 9, slug: 'Patient-ada' }),
    finding('b.json', 'warning', { suppressed: 'As published.' }),
    finding('c.json', 'warning', { suppressed: 'As published.' }),
  ];
  expect(qaReport(guide)).toMatchObject({
    counts: { errors: 1, warnings: 1, information: 1, suppressed: 2 },
    rules: [{ rule: 'a-error' }, { rule: 'a-warning', count: 1 }, { rule: 'a-information' }],
    files: [
      { file: 'z.json', page: { href: 'Patient-ada.html' }, issues: [{ line: 9 }, { line: 2 }] },
      { file: 'a.json', page: undefined },
    ],
    suppressed: [{ reason: 'As published.', issues: [{ file: 'b.json' }, { file: 'c.json' }] }],
  });
});

import { beforeEach, expect, it } from 'vitest';
import { guideFrom, patient, problems, useEmptyCaches } from '../../../tests/support/guide-sources.js';

beforeEach(() => void useEmptyCaches());

const withPages = (pages: Record<string, string>) => guideFrom({ 'profiles/examples/p.json': patient('p'), ...pages });

it('finds the links of an MDX page, and nothing that only looks like one', async () => {
  const guide = await withPages({
    'content/index.mdx': `---
title: Home
---
export const sample = '<a href="in-code.html">[a](in-export.html)</a>';

\\[escaped](escaped.html) \`[a](span.html)\` {'[a](expression.html)'} {/* [a](comment.html) */}

[inline](a(1).html "Title") and [by label][label]

<Card
  title="[a](attribute.html)"
  href = "card.html" />

| Table |
|---|
| ![image](cell.png) |

[label]:
  next-line.html
`,
  });
  expect(guide.findings.map(({ rule, line, message }) => [rule, line, /`(.*?)`/.exec(message)?.[1]])).toEqual([
    ['link-broken', 8, 'a(1).html'],
    ['link-broken', 12, 'card.html'],
    ['link-broken', 16, 'cell.png'],
    ['link-broken', 18, 'next-line.html'],
  ]);
});

it("knows an MDX page's anchors", async () => {
  const links = ['a-b_c--d', 'twice', 'twice-1', 'quoted', 'box', 'fenced', 'ClinicPatient'];
  const guide = await withPages({
    'content/index.mdx': links.map((anchor) => `[a](other.html#${anchor})`).join('\n'),
    'content/other.mdx':
      '## A `b_c` &amp; [d](index.html)\n## Twice\n## Twice\n> ## Quoted\n\n<div id="box" />\n\n```\n# Fenced\n```\n\n<ArtifactLink name="ClinicPatient" />',
  });
  expect(problems(guide)).toEqual(['link-anchor content/index.mdx:6', 'link-anchor content/index.mdx:7']);
});

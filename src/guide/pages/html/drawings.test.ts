import { beforeEach, expect, it } from 'vitest';
import {
  guideFrom,
  pageHtml,
  SUSHI_CONFIG,
  useEmptyCaches,
  type Files,
} from '../../../../tests/support/guide-sources.js';

beforeEach(() => void useEmptyCaches());

const svg = (content: string) => `<svg xmlns="http://www.w3.org/2000/svg" width="200" height="80">\n${content}</svg>`;
const withPage = (text: string, files: Files = {}) =>
  guideFrom({ 'sushi-config.yaml': SUSHI_CONFIG, 'input/pagecontent/index.md': text, ...files });

it("keeps an embedded drawing's look and its links", async () => {
  const guide = await withPage('<object data="flows/a.svg" title="Flow"></object>', {
    'input/images/flows/a.svg': svg(`<script>run()</script><circle r="9"/>
<g transform="scale(2)"><a xlink:href="../toc.html" onclick="run()"><rect width="9" height="5" fill="red"/><text>Contents</text></a></g>
<a href="gone.html"><rect width="1"/></a><a href="javascript:run()"><rect width="2"/></a>`),
  });
  const html = pageHtml(guide);
  expect(html).toContain('<title>Flow</title><image href="flows/a.svg" x="0" y="0" width="200" height="80">');
  expect(html).toMatch(
    /<g transform="scale\(2\)"><a href="toc.html" aria-label="Contents"[^>]*><rect width="9" height="5">/,
  );
  expect(html).not.toMatch(/run\(|gone|span|circle/);
  expect(guide.findings).toMatchObject([
    { rule: 'link-broken', severity: 'information', file: 'input/images/flows/a.svg', line: 4 },
  ]);
});

it('shows a drawing without links as an image', async () => {
  const guide = await withPage('<embed src="a.svg"/>', { 'input/images/a.svg': svg('<title>A box</title><rect/>') });
  expect(pageHtml(guide)).toContain('<img src="a.svg" alt="A box" />');
});

it('includes a drawing with HTML labels as an image, with the links of its labels', async () => {
  const label = '<foreignObject><div><a href="toc.html">Contents</a></div></foreignObject><text x="5">Cont…</text>';
  const guide = await withPage('{% include a.svg %}', { 'input/images/a.svg': svg(`<switch>${label}</switch>`) });
  expect(pageHtml(guide)).toMatch(/<image href="a.svg".*<a href="toc.html" aria-label="Contents"[^>]*><text x="5">/);
});

it('keeps the links of an image map, and notes an element that has no effect', async () => {
  const map = '<map name="m"><area shape="rect" coords="0,0,5,5" href="toc.html"></map>';
  const guide = await withPage(`<div><img src="a.png" usemap="#m">${map}</div>\n<link rel="stylesheet" href="a.css">`, {
    'input/images/a.png': '',
  });
  expect(pageHtml(guide)).toMatch(/usemap="#m".*<map name="m"><area href="toc.html" shape="rect" coords="0,0,5,5"/);
  expect(guide.findings).toMatchObject([{ rule: 'page-unsupported', severity: 'information', line: 2 }]);
});

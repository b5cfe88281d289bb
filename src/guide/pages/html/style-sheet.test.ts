import { expect, it } from 'vitest';
import { guideFrom, pageHtml, SUSHI_CONFIG, useEmptyCaches } from '../../../../tests/support/guide-sources.js';
import { scopedStyleSheet } from './style-sheet.js';

it.each([
  ['td, .a > b { padding: 1px !important }', '.publisher :is(td),.publisher :is(.a > b){padding:1px!important}'],
  ['body { font-size: 14px }', '.publisher{font-size:14px}'],
  ['~ footer { margin: 0 }', '.publisher :is(~ footer){margin:0}'],
  ['li::before { content: "→ " }', '.publisher :is(li)::before{content:"→ "}'],
  [
    '@media (max-width: 40em) { a[href$=".pdf"] { display: none } }',
    '@media (max-width: 40em){.publisher :is(a[href$=".pdf"]){display:none}}',
  ],
  [
    'th { background: #eee }',
    '.publisher :is(th){background:#eee}[data-theme=dark] .publisher :is(th){background:oklch(from #eee calc(1.25 - l) c h)}',
  ],
])('confines %s to the content', (written, css) => {
  expect(scopedStyleSheet(written, true)).toEqual({ css, leftOut: [] });
});

it.each([
  ['@import "https://fonts.example/a.css";', '@import'],
  ['@font-face { font-family: a; src: url(a.woff) }', '@font-face'],
  ['p { background: url(https://images.example/a.png) }', 'background'],
  ['p { background: \\75rl(a.png) }', 'background'],
  ['p { position: fixed }', 'position'],
  ['p { margin: 0\n-500px }', 'margin'],
  ['p::after { content: "</style>" }', 'content'],
  ['p) { margin: 0 }', 'p)'],
  ['p { header { margin: 0 } }', 'nested rules'],
  ['p { margin: 0', 'line 1'],
])('leaves out %s', (written, named) => {
  const { css, leftOut } = scopedStyleSheet(written, true);
  expect(css).toBe('');
  expect(leftOut.join()).toContain(named);
});

it("keeps a page's style sheet, but hides nothing that a removed script would have shown", async () => {
  useEmptyCaches();
  const guide = await guideFrom({
    'sushi-config.yaml': SUSHI_CONFIG,
    'input/pagecontent/index.md':
      'Text [a](dead.html)\n\n<style>\n.tab { display: none; width: 50% }\n</style>\n<script>show()</script>',
  });
  expect(pageHtml(guide)).toMatch(/<style>\.publisher :is\(\.tab\)\{width:50%\}<\/style>$/);
  expect(guide.findings).toContainEqual(
    expect.objectContaining({
      rule: 'page-unsupported',
      severity: 'information',
      line: 3,
      message: expect.stringContaining('`display`'),
    }),
  );
});

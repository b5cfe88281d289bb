import { describe, expect, it } from 'vitest';
import { withScrollingTables } from './pages/authored/tables.js';
import { columnNames, html, joined, trusted } from './html.js';
import { outline } from './layout/outline.js';

describe('html', () => {
  it('escapes values at any depth, but not markup', () => {
    const made = html`<a title="${'"<'}">${['&', [html`<b>${'<i>'}</b>`], trusted('<wbr>'), 0, false, undefined]}</a>`;
    expect(made.text).toBe('<a title="&quot;&lt;">&amp;<b>&lt;i&gt;</b><wbr>0</a>');
    expect(joined(['<', 'b'], ' & ').text).toBe('&lt; &amp; b');
  });
});

describe('columnNames', () => {
  it('keeps any name within its CSS string', () => {
    expect(columnNames(['Versión', "a';}\n"])).toBe("--c1:'Versión';--c2:'a\\27 \\3b \\7d \\a '");
  });
});

describe('outline', () => {
  it('lists the headings that have an id, as plain text', () => {
    const page = '<h2 id="a">A &amp; <code>b</code></h2><h3>None</h3><h3 id="c" data-unlisted>C</h3><h3 id="d">D</h3>';
    expect(outline(page).headings).toEqual([
      { depth: 2, slug: 'a', text: 'A & b' },
      { depth: 3, slug: 'd', text: 'D' },
    ]);
  });
});

describe('withScrollingTables', () => {
  it('wraps each table, but not one within another', () => {
    const wrapped = withScrollingTables('<table class="grid"><td><table></table></td></table><table></table>');
    expect(wrapped.replaceAll(/<div[^>]*>/g, '[').replaceAll('</div>', ']')).toBe(
      '[<table class="grid"><td><table></table></td></table>][<table></table>]',
    );
  });
});

import { describe, expect, it } from 'vitest';
import { finishHtml } from '../html-page.js';
import { renderKramdown } from './render.js';

const html = (text: string) => finishHtml(renderKramdown(text)).html.replace(/\n(?=<)|(?<=>)\n/g, '');

describe.each<[string, [string, string][]]>([
  [
    'attribute lists',
    [
      ['Text\n{: .a.b #c title="d e"}', '<p class="a b" id="c" title="d e">Text</p>'],
      ['Before\n\n{:.note}\nText', '<p>Before</p><p class="note">Text</p>'],
      ['> Quote\n{:.note}', '<blockquote class="note"><p>Quote</p></blockquote>'],
      ['- a\n- {:.x} b\n{:.list}', '<ul class="list"><li>a</li><li class="x">b</li></ul>'],
      ['*a*{:.x} and {:m1|m2}', '<p><em class="x">a</em> and {:m1|m2}</p>'],
      ['**a**{:#x}', '<p><strong id="x">a</strong></p>'],
      ['{:loud: .a}\n\nText\n{:loud}', '<p class="a">Text</p>'],
      ['{::options toc_levels="1..2"/}\n{::comment}\nHidden\n{:/}\nText', '<p>Text</p>'],
      ['`{:.x}`\n\n```\n{:.y}\n[a]: b\n```', '<p><code>{:.x}</code></p><pre><code>{:.y}\n[a]: b</code></pre>'],
    ],
  ],
  [
    'headings',
    [
      [
        '### 1. Año & `co_de`!\n### 1. Año & `co_de`!',
        '<h2 id="1-año--co_de">1. Año &amp; <code>co_de</code>!</h2><h2 id="1-año--co_de-1">1. Año &amp; <code>co_de</code>!</h2>',
      ],
      ['### A {#first}\n##### B\n{: #second}', '<h2 id="first">A</h2><h3 id="second">B</h3>'],
      [
        '* replaced\n{:toc}\n\n## A\n### B\n## C\n{:.no_toc}',
        '<div class="markdown-toc"><ul><li><a href="#a">A</a><ul><li><a href="#b">B</a></li></ul></li></ul></div><h2 id="a">A</h2><h3 id="b">B</h3><h2 class="no_toc" id="c">C</h2>',
      ],
    ],
  ],
  [
    'HTML',
    [
      ['<div>\n\n    <b>*kept*</b>\n\n</div>\n*a*', '<div>\n    <b>*kept*</b></div><p><em>a</em></p>'],
      [
        '<div class="n" markdown="1">\n    - [a]\n</div>\n\n[a]: x.html',
        '<div class="n"><ul><li><a href="x.html">a</a></li></ul></div>',
      ],
      ['<table><tr><td markdown="span">*a*</td></tr></table>', '<table><tr><td><em>a</em></td></tr></table>'],
      ['<br>\n*a*', '<p><br /><em>a</em></p>'],
      ['<div>\n*never closed*', '<div><p><em>never closed</em></p></div>'],
      [
        '<svg><a xlink:href="x.html"><text>a</text></a></svg>',
        '<svg><a href="x.html" class="drawing-link"><text>a</text></a></svg>',
      ],
      ['<!--\n\nhidden\n-->\nText', '<p>Text</p>'],
      [
        '<button data-toggle="collapse" data-target="#e">Show</button>\n<div class="collapse" id="e">Body</div>',
        '<details id="e"><summary>Show</summary>Body</details>',
      ],
    ],
  ],
  [
    'tables',
    [
      [
        '|a|`b|c`|\n{:.grid}',
        '<table class="grid"><tbody><tr><td>a</td><td><code>b|c</code></td></tr></tbody></table>',
      ],
      [
        'a | b\n--:|--|--\n1',
        '<table><tbody><tr><td style="text-align:right">a</td><td>b</td></tr></tbody></table><p>1</p>',
      ],
      [
        '|a|b|\n|-|\n|1|',
        '<table><thead><tr><th>a</th><th>b</th></tr></thead><tbody><tr><td>1</td><td></td></tr></tbody></table>',
      ],
      ['either | or', '<p>either | or</p>'],
    ],
  ],
  [
    'the rest',
    [
      ['[a]\n[a]: one.html\n[a]: two words.html "T"', '<p><a href="two words.html" title="T">a</a></p>'],
      ['1. a\n  - b\n1. c', '<ol><li>a<ul><li>b</li></ul></li><li>c</li></ol>'],
      ['[a] [a]\n\n[a]: x.html\n{: #first}', '<p><a href="x.html" id="first">a</a> <a href="x.html">a</a></p>'],
      ['>\n1. a', '<blockquote><ol><li>a</li></ol></blockquote>'],
      ['![a](my flow.png) `[b](c d.html)`', '<p><img src="my flow.png" alt="a" /> <code>[b](c d.html)</code></p>'],
      ['Term\n: Meaning', '<dl><dt>Term</dt><dd>Meaning</dd></dl>'],
      ['```mermaid\nA --> B<br>\n```', '<pre class="mermaid">A --&gt; B&lt;br&gt;</pre>'],
    ],
  ],
])('%s', (_, cases) => {
  it.each(cases)('%j', (text, expected) => expect(html(text)).toBe(expected));
});

it('links footnotes both ways', () => {
  const page = finishHtml(renderKramdown('Text[^n]\n\n[^n]: Note'));
  expect(page.hrefs.map((href) => page.html.includes(`id="${href.slice(1)}"`))).toEqual([true, true]);
});

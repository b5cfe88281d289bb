import { codeToTokensBase } from 'shiki';
import { expect, it } from 'vitest';
import { highlight } from './highlight.js';
import { THEME, tokensToHtml } from './tokens.js';

// Each has a line that means something else the second time.
const SOURCES = {
  json: '{\n  "a": [\n    "b"\n  ],\n  "b"\n  : 1,\n\n  "c": {\n    "d": "<true>"\n  }\n}',
  xml: '<a>\n  <b value="1"/>\n<!--\n<b value="1"/>\n-->\n  <c\n    value="2"/>\n    value="2"/>\n</a>',
};

it.each(['json', 'xml'] as const)('colours %s a line at a time as Shiki colours it whole', async (lang) => {
  const whole = tokensToHtml(await codeToTokensBase(SOURCES[lang], { lang, theme: THEME, tokenizeTimeLimit: 0 }));
  expect(await highlight(SOURCES[lang], lang)).toBe(whole);
  expect(await highlight(SOURCES[lang], lang)).toBe(whole);
});

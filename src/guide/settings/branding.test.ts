import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { folderWith, SUSHI_CONFIG } from '../../../tests/support/guide-sources.js';
import { readLayout } from '../sources/layout.js';
import { BACKGROUNDS, contrastOf, readableAccent, textColorOn, tintOf } from './colors.js';
import { readSettings } from './read.js';

async function read(files) {
  const root = folderWith({ 'sushi-config.yaml': SUSHI_CONFIG, '../outside.png': '', ...files });
  const findings = [];
  const settings = await readSettings(root, findings, (await readLayout(root)).guides[0]);
  return {
    settings,
    findings,
    places: findings.map((each) => `${each.severity} ${each.rule} ${each.file}:${each.line}`),
  };
}

it('publishes the files that are named, and those that the stylesheet uses, at any depth', async () => {
  const { settings, places } = await read({
    'igloo.yaml': 'logo: ./brand/logo.svg\nstylesheet: brand/site.css',
    'brand/logo.svg': '',
    'brand/site.css': `@import 'more.css'; /* url(old.png) */\n@import url(https://fonts.example/a);\na { background: url(gone.png) }`,
    'brand/more.css': '@import "site.css"; b { background: url("../images/a%20b.png?v=1"), url(data:,x) }',
    'images/a b.png': '',
  });
  expect(settings.files).toEqual(['brand/logo.svg', 'brand/site.css', 'brand/more.css', 'images/a b.png']);
  expect(places).toEqual([2, 3].map((line) => `warning source-setting brand/site.css:${line}`));
});

it.each(['gone.png', '../outside.png', '.private/logo.png'])('does not publish %s, and says so', async (path) => {
  const { settings, places } = await read({ 'igloo.yaml': `version: 1\nlogo: ${path}`, '.private/logo.png': '' });
  expect(settings).toMatchObject({ logo: undefined, files: [] });
  expect(places).toEqual(['error source-missing igloo.yaml:2']);
});

it('puts a readable shade in the place of a colour with poor contrast, and says so', async () => {
  const { settings, findings, places } = await read({
    'igloo.yaml': "colors:\n  accent: '#ff0'\n  darkAccent: '#ff0'",
  });
  expect(places).toEqual(['warning source-setting igloo.yaml:2']);
  expect(findings[0].message).toMatch(new RegExp(`1\\.0:1.*${settings.colors.accent}`));
  expect(settings.colors.darkAccent).toBe('#ff0');
});

it('finds readable text for any colour, on the backgrounds that the site has', () => {
  expect(readFileSync('src/site/styles/tokens.css', 'utf8')).toContain(
    `--bg: var(--light, ${BACKGROUNDS.light}) var(--dark, ${BACKGROUNDS.dark})`,
  );
  expect(contrastOf('#767676', '#fff')).toBeCloseTo(4.54, 2);
  const colors = fc.nat(0xffffff).map((number) => `#${number.toString(16).padStart(6, '0')}`);
  const isReadable = (color, theme) => {
    const accent = readableAccent(color, theme);
    const pairs = [
      [accent, BACKGROUNDS[theme]],
      [accent, tintOf(accent, theme)],
      [color, textColorOn(color)],
    ];
    return pairs.every(([text, background]) => contrastOf(text, background) >= 4.5);
  };
  fc.assert(fc.property(colors, fc.constantFrom('light', 'dark'), isReadable), { seed: 1 });
});

it('takes the logo of a local template: the header’s image, or else one that is named so', async () => {
  const images = 'house/content/assets/images';
  const template = {
    'input/pagecontent/index.md': '',
    'ig.ini': '[IG]\ntemplate = #house',
    [`${images}/fhir-logo-www.png`]: '',
    [`${images}/org_logo.png`]: '',
    [`${images}/crest.svg`]: '',
  };
  expect((await read(template)).settings.logo).toBe(`${images}/org_logo.png`);
  const header = {
    'house/includes/_append.fragment-header.html': '<a><img height="50" src="assets/images/crest.svg"></a>',
  };
  expect((await read({ ...template, ...header })).settings.logo).toBe(`${images}/crest.svg`);
  expect((await read({ 'input/images/sponsor-logo.png': '' })).settings.logo).toBeUndefined();
});

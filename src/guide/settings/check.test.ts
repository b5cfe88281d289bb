import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { checkSettings } from './check.js';
import { settingsJsonSchema } from './schema.js';

function check(text) {
  const findings = [];
  const { source: _, ...settings } = checkSettings({ name: 'igloo.yaml', text }, findings);
  return { settings, findings, places: findings.map(({ rule, line, column }) => `${rule} ${line}:${column}`) };
}

it('opens the kept sample of version 1 whole', () => {
  const text = readFileSync('tests/fixtures/settings/igloo-v1.yaml', 'utf8');
  expect(check(text)).toMatchObject({ settings: parse(text), findings: [] });
});

it.each(['', '# nothing yet\n', 'version: 1'])('accepts %j', (text) => expect(check(text).findings).toEqual([]));

it('reports each wrong setting at its line, and keeps the others', () => {
  const { settings, findings, places } = check(`url: https://pond.example
colours:
  accent: '#123456'
colors:
  accent: #123456
  header: '#123'
links:
  footer:
    - title: No address
    - { title: Script, url: 'javascript:alert(1)' }
    - { title: Home, url: index.html }
`);
  expect(settings).toEqual({
    url: 'https://pond.example',
    colors: { header: '#123' },
    links: { footer: [{ title: 'Home', url: 'index.html' }] },
  });
  expect(places).toEqual(['5:3', '9:7', '10:24', '2:1'].map((place) => `source-setting ${place}`));
  expect(findings[0].message).toContain('`#` starts a comment');
  expect(findings[1].message).toBe('`links.footer[0].url` is missing, so `links.footer[0]` has no effect.');
  expect(findings[3].message).toContain('Did you mean `colors`?');
});

it.each([
  ['a later version', 'version: 2\nurl: https://pond.example', 'source-unreadable 1:1'],
  ['a repeated setting', 'url: https://a.example\nurl: https://b.example', 'source-unreadable 2:1'],
  ['a list', '- url: https://pond.example', 'source-setting 1:1'],
  ['a mapping that holds itself', 'colors: &self\n  accent: *self', 'source-setting 2:3'],
])('uses nothing of %s', (_, text, place) => {
  const { settings, places } = check(text);
  expect(JSON.stringify(settings)).toMatch(/^\{("colors":\{\})?\}$/);
  expect(places).toEqual([place]);
});

it('describes every setting to editors, and refuses unknown ones there too', () => {
  const { properties, additionalProperties } = settingsJsonSchema();
  expect(additionalProperties).toBe(false);
  expect(Object.keys(properties).filter((name) => !properties[name].description)).toEqual([]);
  expect('#1b6b3a').toMatch(new RegExp(properties.colors.properties.accent.pattern));
});

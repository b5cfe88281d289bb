import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { clinicPatient, writeFiles } from '../../tests/support/sample-guide.js';
import { buildForTests } from '../../tests/support/site.js';
import { resourceLabels, siteLabels } from './labels.js';
import { BROWSER_LABELS, labelsFor, PAGE_LABELS } from './languages.js';

const folders = readdirSync(new URL('.', import.meta.url), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name)
  .sort();
const labelsOf = (language: string) => ({ ...PAGE_LABELS[language], ...BROWSER_LABELS[language] });

/** Numbers can stand for texts too. These are too small for any language to group their digits. */
const ARGUMENTS = [731, 852, 964];
/** An argument, a placeholder that a script fills in, or code in backticks. */
const PLACEHOLDER = new RegExp(`${ARGUMENTS.join('|')}|#|\\{\\w+\\}|\`[^\`]*\``, 'g');

/** The same tree of keys, with each label replaced by its placeholders. */
function shapeOf(labels: unknown, english: unknown = labels): unknown {
  if (typeof labels === 'function') return shapeOf(labels(...ARGUMENTS));
  if (typeof labels === 'string') return labels === '' ? 'empty' : [...(labels.match(PLACEHOLDER) ?? [])].sort();
  const entriesOf = (value: unknown) => (value instanceof Map ? [...value] : Object.entries(value ?? {}));
  const inEnglish = new Map(entriesOf(english));
  // English leaves out of a Map the FHIR codes that it shows as they are. Another language may translate those too.
  const entries = entriesOf(labels).filter(([key]) => !(labels instanceof Map) || inEnglish.has(key));
  return Object.fromEntries(entries.map(([key, value]) => [key, shapeOf(value, inEnglish.get(key))]));
}

it('registers every folder in both tables', () => {
  expect(Object.keys(PAGE_LABELS).sort()).toEqual(folders);
  expect(Object.keys(BROWSER_LABELS).sort()).toEqual(folders);
});

describe.each(folders.filter((language) => language !== 'en'))('%s', (language) => {
  it('has the keys and the placeholders of English', () => {
    expect(shapeOf(labelsOf(language), labelsOf('en'))).toEqual(shapeOf(labelsOf('en')));
  });

  it('is chosen by a tag with a region, in any case', async () => {
    const { pages, browser } = await import(`./${language}/index.ts`);
    for (const tag of [language, `${language}-BR`, `${language.toUpperCase()}-ch`]) {
      expect(labelsFor(PAGE_LABELS, tag)).toBe(pages);
      expect(labelsFor(BROWSER_LABELS, tag)).toBe(browser);
    }
  });
});

it.each(['nl-BE', '', 'constructor'])('falls back on English for %j', (tag) => {
  expect(labelsFor(PAGE_LABELS, tag)).toBe(PAGE_LABELS.en);
});

it.each([
  ['fr', ['0 erreur', '1 erreur', '2 erreurs'], 'Lignes 1 à 20\u202f000'],
  ['de', ['0 Fehler', '1 Fehler', '2 Fehler'], 'Zeilen 1 bis 20.000'],
  ['pt', ['0 erros', '1 erro', '2 erros'], 'Linhas 1 a 20.000'],
])('uses the plurals and the number format of %s', (language, counts, rows) => {
  expect([0, 1, 2].map((amount) => siteLabels(language).errorCount(amount))).toEqual(counts);
  expect(resourceLabels(language).rows(1, 20_000)).toBe(rows);
});

it('builds the pages of a guide in its language', { timeout: 900_000 }, async () => {
  const folder = mkdtempSync(join(tmpdir(), 'igloo-language-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(join(folder, 'source'), { 'patient.json': { ...clinicPatient(), language: 'pt-BR' } });
  await buildForTests(join(folder, 'source'), join(folder, 'site'));
  const page = readFileSync(join(folder, 'site', 'StructureDefinition-clinic-patient.html'), 'utf8');
  expect(page).toContain('<html lang="pt-BR"');
  for (const label of ['Ir para o conteúdo', 'Perfil de recurso', 'Elementos principais'])
    expect(page).toContain(label);
  expect(page).not.toContain('Key Elements');
});

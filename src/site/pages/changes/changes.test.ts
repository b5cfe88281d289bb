import { expect, test } from 'vitest';
import { guideFrom, patient, profile, useEmptyCaches } from '../../../../tests/support/guide-sources.js';
import { HOSTILE } from '../../../../tests/support/sample-guide.js';
import { guidePages } from '../../../guide/addresses/site-pages.js';
import { html } from '../../html.js';
import { addChanges } from './add-changes.js';
import { changesSections } from './changes.js';
import { changeMark } from './row-mark.js';

test('a release lists its changes as text, and a changed row links to them', async () => {
  useEmptyCaches();
  const previous = await guideFrom({ 'p.json': profile('p'), 'old.json': profile('old'), 'a.json': patient('a', 'p') });
  const guide = await guideFrom({
    'p.json': profile('p', { name: { min: 1 }, 'name.text': { min: 1, fixedString: HOSTILE } }),
  });
  addChanges(guide, previous);

  const sections = changesSections(guide.changes, 'en');
  const cells = sections.flatMap(({ blocks }) => blocks.flatMap(({ rows = [] }) => rows.flatMap((row) => row.cells)));
  const { text } = html`${cells}`;
  expect(sections.map(({ id }) => id)).toEqual(
    ['examples', 'removed', 'changed', 'StructureDefinition-p'].map((name) => `changes-${name}`),
  );
  expect(sections.at(-1).isOpen).toBe(true);
  for (const part of ['Now invalid', 'Breaking for senders', '&lt;img']) expect(text).toContain(part);
  expect(text).not.toContain('<img');

  const mark = (id: string) => html`${changeMark({ guide, artifact: guide.artifacts[0] }, id)}`.text;
  expect(mark('Patient.name')).toBe('');
  expect(mark('Patient.name.text')).toContain('href="changes.html#changes-StructureDefinition-p"');
  guide.pages.push({ slug: 'changes' });
  expect(guidePages(guide)).toContainEqual({ kind: 'changes', name: 'release-changes' });
  expect(mark('Patient.name.text')).toContain('href="release-changes.html#');
}, 60_000);

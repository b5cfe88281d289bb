import { expect, it } from 'vitest';
import { shortTitles } from './short-titles.js';

const TYPES = ['Patient', 'Device', 'Goal', 'Care Plan', 'Location', 'Specimen', 'Encounter', 'Coverage'];

it('drops the words that nearly all titles begin or end with', () => {
  const titles = [...TYPES.map((type) => `XY Core ${type} Profile`), 'Vital signs'];
  expect(shortTitles(titles)).toEqual([...TYPES, 'Vital signs']);
});

it('finds the words of computable names', () => {
  const names = TYPES.map((type) => type.replace(' ', ''));
  expect(shortTitles(names.map((name) => `XYCore${name}`))).toEqual(names);
});

it.each([
  ['that are few', ['XY Patient', 'XY Device']],
  ['that share nothing', TYPES],
  ['that would become alike', [...TYPES.map((type) => `XY ${type}`), 'Patient']],
  ['that are all one word', TYPES.map(() => 'Example')],
])('keeps titles %s', (_, titles) => {
  expect(shortTitles(titles)).toEqual(titles);
});

import { expect, it } from 'vitest';
import { withSectionNumbers } from './section-numbers.js';

const numbered = (html) => withSectionNumbers(html, '2').match(/(?<=section-number[^>]*>)[\d.]+/g);
const headings = (levels) => [...levels].map((level) => `<h${level} id="x">Title</h${level}>`).join('');

it.each([
  ['2332', ['2.1', '2.1.1', '2.1.2', '2.2']],
  ['3443', ['2.1', '2.1.1', '2.1.2', '2.2']],
  ['4243', ['2.1', '2.2', '2.2.1', '2.2.2']],
])('numbers headings of the levels %s by their nesting', (levels, numbers) => {
  expect(numbered(headings(levels))).toEqual(numbers);
});

it('leaves out a heading marked no-number, and a page that its author has numbered', () => {
  expect(numbered(`<h2 class="wide no-number">Aside</h2>${headings('2')}`)).toEqual(['2.1']);
  expect(numbered('<h2>1. Scope</h2><h2>2. Actors</h2><h2>Notes</h2>')).toBeNull();
});

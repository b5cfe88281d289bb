import { expect, it } from 'vitest';
import { pageOf } from '../../../../../tests/support/resource-pages.js';

const form = { resourceType: 'Questionnaire', id: 'form', url: 'https://forms.example/form' };

it.each([
  [
    'R4',
    {
      answerOption: [{ valueString: 'Pipe' }],
      initial: [{ valueString: 'Pipe' }],
      enableWhen: [{ question: 'smokes', operator: 'exists', answerBoolean: true }],
    },
  ],
  [
    'STU3',
    { option: [{ valueString: 'Pipe' }], initialString: 'Pipe', enableWhen: [{ question: 'smokes', hasAnswer: true }] },
  ],
] as const)('shows the items of %s with their answers and conditions', (release, rules) => {
  const what = { linkId: 'what', text: 'What?', type: 'choice', repeats: true, ...rules };
  const page = pageOf(
    {
      ...form,
      item: [{ linkId: 'smokes', prefix: '1.', text: 'Do you smoke?', type: 'boolean', required: true, item: [what] }],
    },
    { release },
  );
  expect(page.rows('items')).toEqual([
    ['1. Do you smoke? smokes', 'boolean', '1..1', ''],
    ['What? what', 'choice', '0..*', 'Pipe Starts as Pipe Shown if smokes is answered'],
  ]);
  expect(page.html).toContain('href="#item.smokes"');
  expect(page.tables('items')[0]?.rows.map(({ id, depth }) => [id, depth])).toEqual([
    ['item.smokes', 0],
    ['item.what', 1],
  ]);
});

it('links a contained value set to where the page shows it', () => {
  const page = pageOf({
    ...form,
    contained: [{ resourceType: 'ValueSet', id: 'yes-no' }],
    item: [{ linkId: '1', type: 'choice', answerValueSet: '#yes-no' }],
  });
  expect(page.html).toContain('href="#contained.0"');
  expect(page.html).toContain('id="contained.0"');
});

import { describe, expect, it } from 'vitest';
import { issuesOfFamily } from '../../../../tests/support/rule-family.js';
import * as questionnairesRules from '../../../issues/rules/questionnaires.js';

const check = issuesOfFamily(questionnairesRules);
const CORE = 'http://hl7.org/fhir/StructureDefinition/';
const SDC = 'http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-';
const path = (expression, more = {}) => ({ valueExpression: { language: 'text/fhirpath', expression, ...more } });
const variable = (name, expression, more = {}) => ({ url: `${CORE}variable`, ...path(expression, { name, ...more }) });
const enabledWhen = (expression) => ({ url: `${SDC}enableWhenExpression`, ...path(expression) });
const computed = (expression) => ({ extension: [{ url: `${CORE}cqf-expression`, ...path(expression) }] });
const number = (linkId, ...extension) => ({ linkId, type: 'integer', ...(extension.length > 0 && { extension }) });
const answer = (linkId, valueInteger) => ({ linkId, answer: [{ valueInteger }] });
const A = "%resource.item.where(linkId = 'a').answer.value";

function issuesOf(questions, item, extension = undefined) {
  const form = { resourceType: 'Questionnaire', url: 'urn:form', status: 'active', extension, item: questions };
  const response = { resourceType: 'QuestionnaireResponse', questionnaire: 'urn:form', status: 'completed', item };
  return check(response, { definitions: [form] });
}
const faults = (...given) =>
  issuesOf(...given).map(
    ({ rule, path, undecided }) => `${rule} ${path.slice('QuestionnaireResponse'.length)}${undecided ? '?' : ''}`,
  );

describe('the environment of an expression', () => {
  it.each([
    "%context.linkId = 'b' and %a > 1",
    "linkId = 'b' and %twice > 2",
    "%qitem.type = 'integer' and %questionnaire.url = 'urn:form' and %a > 1",
    "item.where(linkId = 'a').answer.value > 1",
  ])('decides %s', (expression) => {
    const questions = [
      number('a'),
      { ...number('b', variable('twice', '%a * 2'), enabledWhen(expression)), required: true },
    ];
    const run = (...items) => faults(questions, items, [variable('a', A)]);
    expect(run(answer('a', 2), answer('b', 0))).toEqual([]);
    expect(run(answer('a', 1))).toEqual([]);
    expect(run(answer('a', 1), answer('b', 0))).toEqual(['response-disabled .item[1]']);
    expect(run(answer('a', 2))).toEqual(['response-required ']);
  });

  it('gives each repeat of a group its own variables', () => {
    const group = {
      linkId: 'g',
      type: 'group',
      repeats: true,
      extension: [variable('a', "item.where(linkId = 'a').answer.value")],
      item: [number('a'), number('b', enabledWhen('%a > 1'))],
    };
    const repeats = [2, 1].map((a) => ({ linkId: 'g', item: [answer('a', a), answer('b', 0)] }));
    expect(faults([group], repeats)).toEqual(['response-disabled .item[1].item[1]']);
  });

  it('says why a variable has no value', () => {
    const query = variable('found', 'Patient?active=true', { language: 'application/x-fhir-query' });
    expect(issuesOf([number('b', enabledWhen('%found.exists()'))], [answer('b', 0)], [query])).toMatchObject([
      {
        rule: 'questionnaire-unchecked',
        undecided: true,
        message: expect.stringContaining('application/x-fhir-query'),
      },
    ]);
  });
});

describe('a constraint', () => {
  const constraint = (expression, severity = 'error', name = 'targetConstraint') => ({
    url: CORE + name,
    extension: [
      { url: 'key', valueId: 'k-1' },
      { url: 'severity', valueCode: severity },
      { url: 'expression', ...(name === 'targetConstraint' ? path(expression) : { valueString: expression }) },
      { url: 'human', valueString: 'Small' },
      { url: 'location', valueString: 'answer.value' },
    ],
  });

  it.each(['targetConstraint', 'questionnaire-constraint'])('is checked as %s', (name) => {
    const questions = [number('a', constraint('answer.value < 5', 'error', name))];
    expect(faults(questions, [answer('a', 4)])).toEqual([]);
    expect(issuesOf(questions, [answer('a', 5)])).toMatchObject([
      {
        brief: 'error response-constraint QuestionnaireResponse.item[0]',
        pointer: ['item', 0, 'answer', 0, 'valueInteger'],
      },
    ]);
  });

  it('leaves the verdict open only if it could have been an error', () => {
    const run = (severity) => faults([number('a')], [answer('a', 1)], [constraint('%patient.active', severity)]);
    expect([run('error'), run('warning')]).toEqual([['questionnaire-unchecked ?'], ['questionnaire-unchecked ']]);
  });
});

describe('a computed setting', () => {
  const VALUE = '.item[1].answer[0].value.ofType(integer)';
  const limited = (expression) => [
    number('a'),
    number('b', { url: `${CORE}maxValue`, _valueInteger: computed(expression) }),
  ];

  it('limits an answer, or is unchecked', () => {
    expect(faults(limited(`${A} + 1`), [answer('a', 1), answer('b', 2)])).toEqual([]);
    expect(faults(limited(`${A} + 1`), [answer('a', 1), answer('b', 3)])).toEqual([`response-answer-limit ${VALUE}`]);
    expect(faults(limited('%age'), [answer('a', 1), answer('b', 3)])).toEqual([`questionnaire-unchecked ${VALUE}?`]);
  });

  it('does not hold an old answer to the date of today', () => {
    const run = (end, valueDate) =>
      faults(
        [{ linkId: 'd', type: 'date', extension: [{ url: `${CORE}${end}Value`, _valueDate: computed('today()') }] }],
        [{ linkId: 'd', answer: [{ valueDate }] }],
      ).map((fault) => fault.split(' ')[0]);
    expect([run('max', '2999-01-01'), run('min', '2001-01-01')]).toEqual([
      ['response-answer-limit'],
      ['questionnaire-unchecked'],
    ]);
  });

  it('makes an item required', () => {
    const questions = [number('a'), { ...number('b'), _required: computed(`${A} > 1`) }];
    expect([1, 2].map((a) => faults(questions, [answer('a', a)]))).toEqual([[], ['response-required ']]);
  });

  it('gives or withdraws options', () => {
    const given = [number('a'), number('b', { url: `${SDC}answerExpression`, ...path(`${A} | 9`) })];
    expect([1, 9, 2].map((b) => faults(given, [answer('a', 1), answer('b', b)]).length)).toEqual([0, 0, 1]);
    const toggle = {
      url: `${SDC}answerOptionsToggleExpression`,
      extension: [
        { url: 'option', valueInteger: 9 },
        { url: 'expression', ...path(`${A} > 1`) },
      ],
    };
    const toggled = [number('a'), { ...number('b', toggle), answerOption: [{ valueInteger: 9 }] }];
    expect([2, 1].map((a) => faults(toggled, [answer('a', a), answer('b', 9)]))).toEqual([
      [],
      [`response-answer-option ${VALUE}`],
    ]);
  });
});

it("reads R5's answerConstraint from its cross-version extension", () => {
  const url = 'http://hl7.org/fhir/5.0/StructureDefinition/extension-Questionnaire.item.answerConstraint';
  const run = (valueCode) =>
    faults([{ ...number('a', { url, valueCode }), answerOption: [{ valueInteger: 1 }] }], [answer('a', 2)]);
  expect([run('optionsOrType').length, run('optionsOnly').length]).toEqual([0, 1]);
});

import { describe, expect, it } from 'vitest';
import { briefs, issuesOfFamily } from '../../../../tests/support/rule-family.js';
import * as questionnairesRules from '../../../issues/rules/questionnaires.js';

const check = issuesOfFamily(questionnairesRules);
const CORE = 'http://hl7.org/fhir/StructureDefinition/';
const SDC = 'http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-';
const form = (item, more = {}) => ({ resourceType: 'Questionnaire', url: 'urn:form', status: 'active', item, ...more });
const question = (linkId, type = 'string', more = {}) => ({ linkId, type, ...more });
const answered = (linkId, ...answer) => ({ linkId, answer });
const extended = (name, value) => ({ extension: [{ url: name.includes(':') ? name : CORE + name, ...value }] });
const ucum = (value, code) => ({ valueQuantity: { value, system: 'http://unitsofmeasure.org', code } });
const TEXT = { valueString: 'a' };

function respond(questions, item, { release = 'R4', status = 'completed' } = {}) {
  const questionnaire = release === 'STU3' ? { reference: 'urn:form' } : 'urn:form';
  return check(
    { resourceType: 'QuestionnaireResponse', questionnaire, status, item },
    { release, definitions: [form(questions)] },
  );
}
const verdicts = (...given) => briefs(respond(...given)).map((brief) => brief.replace('QuestionnaireResponse', ''));

describe('the structure of a response', () => {
  const [a, b] = [question('a'), question('b')];
  const group = question('g', 'group', { item: [{ ...a, required: true }, b] });

  it.each([
    ['order', [a, b], [answered('b', TEXT), answered('a', TEXT)], 'response-order .item[1]'],
    ['a second answer', [a], [answered('a', TEXT, TEXT)], 'response-occurs .item[0].answer[1]'],
    ['a second item', [a], [answered('a', TEXT), answered('a', TEXT)], 'response-occurs .item[1]'],
    [
      'a second group',
      [group],
      [1, 2].map(() => ({ linkId: 'g', item: [answered('a', TEXT)] })),
      'response-occurs .item[1]',
    ],
    [
      'too few answers',
      [{ ...a, repeats: true, ...extended('questionnaire-minOccurs', { valueInteger: 2 }) }],
      [answered('a', TEXT)],
      'response-occurs .item[0]',
    ],
    ['a missing answer', [group], [{ linkId: 'g', item: [answered('b', TEXT)] }], 'response-required .item[0]'],
    ['an empty required group', [{ ...group, required: true }], [{ linkId: 'g' }], 'response-required .item[0]'],
    ['an empty group with a required question', [group], [{ linkId: 'g' }], 'response-required .item[0]'],
    [
      'an answer that has only items',
      [{ ...a, required: true, item: [b] }],
      [answered('a', { item: [answered('b', TEXT)] })],
      'response-required .item[0]',
    ],
    [
      'another type',
      [a],
      [answered('a', { valueBoolean: true })],
      'response-answer-type .item[0].answer[0].value.ofType(boolean)',
    ],
    [
      'a reference to no kind of resource',
      [question('a', 'reference')],
      [answered('a', { valueReference: { reference: 'Heron/1' } })],
      'response-answer-limit .item[0].answer[0].value.ofType(Reference)',
    ],
    ['a misplaced item', [group], [answered('b', TEXT)], 'response-structure .item[0]'],
    ['an answer to a group', [group], [answered('g', TEXT)], 'response-structure .item[0].answer[0]'],
    [
      'items beside an answer',
      [{ ...a, item: [b] }],
      [{ linkId: 'a', item: [answered('b', TEXT)] }],
      'response-structure .item[0].item[0]',
    ],
    ['other text', [{ ...a, text: 'Name' }], [{ linkId: 'a', text: 'Age' }], 'response-text .item[0].text'],
  ])('gives one error for %s', (_, questions, items, expected) => {
    expect(verdicts(questions, items)).toEqual([`error ${expected}`]);
  });

  it('needs an answer inside a required group from R5 on', () => {
    const given = [[question('g', 'group', { required: true, item: [a] })], [{ linkId: 'g', item: [{ linkId: 'a' }] }]];
    expect([verdicts(...given), verdicts(...given, { release: 'R5' })]).toEqual([
      [],
      ['error response-required .item[0]'],
    ]);
  });

  it("holds a response to its Questionnaire's subject type and period", () => {
    const definitions = [form([a], { subjectType: ['Patient'], effectivePeriod: { end: '2020' } })];
    const response = { resourceType: 'QuestionnaireResponse', questionnaire: 'urn:form', status: 'completed' };
    expect(
      briefs(check({ ...response, subject: { type: 'Device', display: 'Pump' }, authored: '2021' }, { definitions })),
    ).toEqual([
      'error response-subject QuestionnaireResponse.subject',
      'warning response-period QuestionnaireResponse.authored',
    ]);
  });

  it('takes a reference as the answer to a choice among references', () => {
    const option = { valueReference: { reference: 'Location/ward' } };
    expect(verdicts([question('a', 'choice', { answerOption: [option] })], [answered('a', option)])).toEqual([]);
  });

  it('takes a mistyped linkId for one mistake, and mends it', () => {
    expect(respond([question('weight', 'string', { required: true })], [answered('wieght', TEXT)])).toMatchObject([
      { rule: 'response-unknown-item', underlined: '"wieght"', fixes: [{ value: 'weight' }] },
    ]);
  });

  it('asks nothing of an optional group that is left out, and only warns while in progress', () => {
    expect(verdicts([group, question('c')], [answered('c', TEXT)])).toEqual([]);
    expect(verdicts([{ ...a, required: true }], undefined, { status: 'in-progress' })).toEqual([
      'warning response-required ',
    ]);
  });

  it('finds a contained Questionnaire and its value set, and says when there is none', () => {
    const valueSet = {
      resourceType: 'ValueSet',
      id: 'v',
      compose: { include: [{ system: 'urn:s', concept: [{ code: 'x' }] }] },
    };
    const contained = [form([question('a', 'choice', { answerValueSet: '#v' })], { id: 'q' }), valueSet];
    const response = {
      resourceType: 'QuestionnaireResponse',
      item: [answered('a', { valueCoding: { system: 'urn:s', code: 'y' } })],
    };
    expect(check({ ...response, contained, questionnaire: '#q' })).toMatchObject([{ rule: 'response-answer-option' }]);
    expect(check({ ...response, questionnaire: 'urn:absent' })).toMatchObject([
      { rule: 'questionnaire-unchecked', unchecked: true },
    ]);
  });
});

describe('enableWhen', () => {
  const dependent = (enableWhen, more) => question('b', 'string', { required: true, enableWhen, ...more });
  const when = (operator, answer) => ({ question: 'a', operator, ...answer });

  it.each([
    ['boolean', when('=', { answerBoolean: false }), { valueBoolean: false }, { valueBoolean: true }],
    ['integer', when('>', { answerDecimal: 2.5 }), { valueInteger: 3 }, { valueInteger: 2 }],
    ['string', when('!=', { answerString: 'a' }), { valueString: 'b' }, TEXT],
    ['date', when('<=', { answerDate: '2020-06' }), { valueDate: '2020-06-30' }, { valueDate: '2020-07-01' }],
    ['quantity', when('>=', { answerQuantity: ucum(1, 'kg').valueQuantity }), ucum(1000, 'g'), ucum(999, 'g')],
    [
      'choice',
      when('=', { answerCoding: { code: 'y' } }),
      { valueCoding: { code: 'y' } },
      { valueCoding: { code: 'n' } },
    ],
    ['string', when('exists', { answerBoolean: true }), TEXT, undefined],
  ])('follows a %s condition %j', (type, condition, enabling, disabling) => {
    const questions = [question('a', type), dependent([condition])];
    const first = (answer) => ({ linkId: 'a', answer: answer && [answer] });
    expect(verdicts(questions, [first(enabling)])).toEqual(['error response-required ']);
    expect(verdicts(questions, [first(disabling)])).toEqual([]);
    expect(verdicts(questions, [first(disabling), answered('b', TEXT)])).toEqual(['error response-disabled .item[1]']);
  });

  it('combines conditions as enableBehavior says, and as STU3 always does', () => {
    const conditions = [when('=', { answerString: 'a' }), when('=', { answerString: 'z' })];
    const under = (item, setting) => verdicts([question('a'), item], [answered('a', TEXT)], setting);
    expect(under(dependent(conditions, { enableBehavior: 'any' }))).toEqual(['error response-required ']);
    expect(under(dependent(conditions, { enableBehavior: 'all' }))).toEqual([]);
    const stu3 = [
      { question: 'a', hasAnswer: false },
      { question: 'a', answerString: 'a' },
    ];
    expect(under(dependent(stu3), { release: 'STU3' })).toEqual(['error response-required ']);
  });

  it('looks only within the same repeat of a group', () => {
    const group = question('g', 'group', {
      repeats: true,
      item: [question('a'), dependent([when('exists', { answerBoolean: true })])],
    });
    const repeats = [[answered('a', TEXT), answered('b', TEXT)], [answered('b', TEXT)]].map((item) => ({
      linkId: 'g',
      item,
    }));
    expect(verdicts([group], repeats)).toEqual(['error response-disabled .item[1].item[0]']);
  });

  it('evaluates an expression, and says when it cannot', () => {
    const under = (expression) => {
      const item = question(
        'b',
        'string',
        extended(`${SDC}enableWhenExpression`, { valueExpression: { language: 'text/fhirpath', expression } }),
      );
      return verdicts([question('a'), item], [answered('b', TEXT)]);
    };
    expect(under("%resource.item.where(linkId = 'a').exists()")).toEqual(['error response-disabled .item[0]']);
    expect(under('%age > 18')).toEqual(['information questionnaire-unchecked .item[0]']);
  });
});

describe('answers', () => {
  const coded = (code, system = 'urn:s') => ({ valueCoding: { system, code } });
  const options = {
    answerOption: [
      coded('x'),
      { ...coded('none'), ...extended('questionnaire-optionExclusive', { valueBoolean: true }) },
    ],
  };
  const gender = (code) => coded(code, 'http://hl7.org/fhir/administrative-gender');
  const file = (contentType, data) => ({ valueAttachment: { contentType, data } });
  const to = (reference) => ({ valueReference: { reference } });

  it.each([
    ['integer', {}, { valueInteger: 1 }, { valueDecimal: 1 }, 'type'],
    ['choice', options, coded('x'), coded('x', 'urn:other'), 'option'],
    ['choice', options, coded('x'), TEXT, 'option'],
    ['open-choice', options, TEXT, coded('y'), 'option'],
    [
      'choice',
      { answerValueSet: 'http://hl7.org/fhir/ValueSet/administrative-gender' },
      gender('male'),
      coded('male'),
      'option',
    ],
    [
      'time',
      { answerOption: [{ valueTime: '08:00:00' }] },
      { valueTime: '08:00:00' },
      { valueTime: '09:00:00' },
      'option',
    ],
    ['integer', extended('minValue', { valueInteger: 2 }), { valueInteger: 2 }, { valueInteger: 1 }, 'limit'],
    [
      'date',
      extended('maxValue', { valueDate: '2022-06' }),
      { valueDate: '2022-06-30' },
      { valueDate: '2022-07' },
      'limit',
    ],
    [
      'decimal',
      extended('maxDecimalPlaces', { valueInteger: 1 }),
      { valueDecimal: 1.5 },
      { valueDecimal: 1.25 },
      'limit',
    ],
    ['string', { maxLength: 1 }, { valueString: '😀' }, { valueString: 'ab' }, 'limit'],
    ['text', extended('minLength', { valueInteger: 2 }), { valueString: 'ab' }, TEXT, 'limit'],
    [
      'string',
      extended('regex', { valueString: '\\d\\-\\d' }),
      { valueString: '1-2' },
      { valueString: '1-23' },
      'limit',
    ],
    ['quantity', extended(`${SDC}maxQuantity`, ucum(5, 'km')), ucum(5000, 'm'), ucum(4, '[mi_i]'), 'limit'],
    ['quantity', extended(`${SDC}minQuantity`, ucum(5, 'km')), ucum(5, 'km'), ucum(9, 'kg'), 'limit'],
    [
      'quantity',
      extended('questionnaire-unitOption', coded('kg', 'http://unitsofmeasure.org')),
      ucum(1, 'kg'),
      ucum(1, 'g'),
      'limit',
    ],
    [
      'quantity',
      extended('questionnaire-unitValueSet', { valueCanonical: 'http://hl7.org/fhir/ValueSet/age-units' }),
      ucum(1, 'a'),
      ucum(1, 'g'),
      'limit',
    ],
    [
      'attachment',
      extended('mimeType', { valueCode: 'text/plain' }),
      file('text/plain; charset=utf-8'),
      file('image/png'),
      'limit',
    ],
    [
      'attachment',
      extended('maxSize', { valueDecimal: 2 }),
      file('text/plain', 'YWI='),
      file('text/plain', 'YWJj'),
      'limit',
    ],
    [
      'reference',
      extended('questionnaire-referenceResource', { valueCode: 'Patient' }),
      to('Patient/1'),
      to('Device/1'),
      'limit',
    ],
  ])('holds a %s to %j', (type, stated, good, bad, rule) => {
    const questions = [question('a', type, stated)];
    expect(respond(questions, [answered('a', good)])).toEqual([]);
    expect(respond(questions, [answered('a', bad)])).toMatchObject([
      { severity: 'error', rule: `response-answer-${rule}`, path: expect.stringContaining('item[0].answer[0].value') },
    ]);
  });

  it('lets an exclusive option stand only alone', () => {
    const questions = [question('a', 'choice', { ...options, repeats: true })];
    expect(verdicts(questions, [answered('a', coded('none'))])).toEqual([]);
    expect(verdicts(questions, [answered('a', coded('x'), coded('none'))])).toEqual([
      'error response-answer-option .item[0].answer[1].value.ofType(Coding)',
    ]);
  });

  it('reads options as STU3 and R5 write them', () => {
    const count = (type, stated, release) =>
      respond([question('a', type, stated)], [answered('a', coded('y'))], { release }).length;
    expect(count('choice', { option: [coded('x')] }, 'STU3')).toBe(1);
    expect(count('coding', options, 'R5')).toBe(1);
    expect(count('coding', { ...options, answerConstraint: 'optionsOrType' }, 'R5')).toBe(0);
  });
});

describe('a Questionnaire', () => {
  const on = (linkId, more) =>
    question('b', 'string', { enableWhen: [{ question: linkId, operator: '=', answerString: 'x' }], ...more });

  it.each([
    [[question('a'), on('a')], undefined],
    [[on('absent')], 'error questionnaire-enable-when Questionnaire.item[0].enableWhen[0]'],
    [[on('b')], 'error questionnaire-enable-when Questionnaire.item[0].enableWhen[0]'],
    [[on('a', { item: [question('a')] })], 'error questionnaire-enable-when Questionnaire.item[0].enableWhen[0]'],
    [[on('a'), question('a')], 'warning questionnaire-enable-when Questionnaire.item[0].enableWhen[0]'],
    [[question('a', 'boolean'), on('a')], 'warning questionnaire-enable-when Questionnaire.item[1].enableWhen[0]'],
    [
      [question('a', 'boolean', { initial: [TEXT] })],
      'warning questionnaire-item Questionnaire.item[0].initial[0].value.ofType(string)',
    ],
  ])('judges %j', (items, expected) => {
    expect(briefs(check(form(items)))).toEqual(expected ? [expected] : []);
  });

  it.each([
    ['compliesWith', ['item[0].type', 'item[0].repeats', 'item[0].required', 'item[0]', 'item[1]']],
    ['extends', ['item[0].type', 'item[0].repeats', 'item[0].required', 'item[0]']],
    ['inspiredBy', []],
  ])('holds one that %s another to it', (code, paths) => {
    const base = form([question('a', 'string', { required: true, maxLength: 5 })], { url: 'urn:base' });
    const derived = form([question('a', 'text', { required: false, repeats: true }), question('new')], {
      derivedFrom: ['urn:base'],
      _derivedFrom: [extended('questionnaire-derivationType', { valueCoding: { code } })],
    });
    const expected = paths.map((path) => `error questionnaire-derivation Questionnaire.${path}`);
    expect(briefs(check(derived, { definitions: [base] })).sort()).toEqual(expected.sort());
  });
});

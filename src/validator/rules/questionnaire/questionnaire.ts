// What a Questionnaire must satisfy by itself: https://hl7.org/fhir/questionnaire.html#enableWhen
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { QUESTIONNAIRE } from '../../../issues/rules/questionnaires.js';
import type { Check, RuleContext } from '../../context.js';
import { didYouMean, quote } from '../../../issues/wording.js';
import { setTo } from '../terminology/advice.js';
import { scopeAt } from '../terminology/scope.js';
import { boundOf } from './answer-limits.js';
import { checkDerivation } from './derivation.js';
import { readCondition } from './enablement.js';
import { formOf, nameOf, similarLinkId, type Form, type Question } from './form.js';
import { answerTypes, compareValues, isSameValue, showValue } from './values.js';

export const checkQuestionnaire: Check = (questionnaire, context) => {
  const form = formOf(questionnaire);
  for (const question of form.all) {
    for (const condition of question.node.all('enableWhen')) checkCondition(condition, question, form, context);
    checkItem(question, context);
  }
  for (const base of questionnaire.all('derivedFrom')) checkDerivation(form, base, context);
};

function checkCondition(condition: InstanceNode, question: Question, form: Form, context: RuleContext): void {
  const linkId = condition.text('question');
  if (linkId === undefined) return;
  const source = form.byLinkId.get(linkId);
  const atQuestion = { pointer: [...condition.pointer, 'question'], part: 'value' } as const;
  const subject = `The ${nameOf(question)} depends on ${quote(linkId)}`;
  // STU3 asks less of `enableWhen`, and the reference validator does not check it there.
  const severity = context.definitions.release === 'STU3' ? 'warning' : 'error';
  if (!source) {
    const meant = similarLinkId(linkId, form.all, (other) => other !== question);
    const fixes = meant === undefined ? [] : [setTo(meant)];
    context.report(
      QUESTIONNAIRE.enableWhen,
      condition,
      `${subject}, but no item has that \`linkId\`.${didYouMean(meant)}`,
      { ...atQuestion, severity, fixes },
    );
  } else if (isWithin(source, question)) {
    const message = `${subject}, which is ${source === question ? 'itself' : 'inside it'}, so it can never be enabled.`;
    context.report(QUESTIONNAIRE.enableWhen, condition, message, { ...atQuestion, severity });
  } else {
    const doubt = source.position > question.position ? 'which comes later in the form' : mismatch(condition, source);
    if (doubt)
      context.report(QUESTIONNAIRE.enableWhen, condition, `${subject}, ${doubt}.`, {
        ...atQuestion,
        severity: 'warning',
      });
  }
}

function isWithin(inner: Question | undefined, outer: Question): boolean {
  return inner !== undefined && (inner === outer || isWithin(inner.parent, outer));
}

function mismatch(condition: InstanceNode, source: Question): string | undefined {
  const { operator, expected } = readCondition(condition);
  if (operator === 'exists' || !expected) return undefined;
  if (!fits(expected, source))
    return `which is of type ${quote(source.type)} and cannot have a ${quote(expected.type.name)} as its answer`;
  const isClosed = operator === '=' && source.options.length > 0 && source.alsoAccepts === undefined;
  if (!isClosed || source.options.some((option) => isSameValue(option, expected))) return undefined;
  return `which has no option ${quote(showValue(expected))}`;
}

/** Numbers compare with numbers and dates with dates, whatever their exact types. */
function fits({ type }: InstanceNode, question: Question): boolean {
  const family = (name: string): string =>
    name === 'integer' ? 'decimal' : name === 'date' ? 'dateTime' : name === 'uri' ? 'string' : name;
  return answerTypes(question)?.some((name) => family(name) === family(type.name)) ?? false;
}

function checkItem(question: Question, context: RuleContext): void {
  const { node, type, valueSet } = question;
  const report = (at: InstanceNode, fault: string): void =>
    context.report(QUESTIONNAIRE.item, at, `The ${nameOf(question)} ${fault}.`);
  if (type === 'question')
    report(node.child('type') ?? node, 'has the abstract type `question`. Choose the type of its answer');
  const initial = node.all('initial').flatMap((one) => (one.type.kind === 'backbone' ? one.all('value') : one));
  for (const value of answerTypes(question) ? [...question.options, ...initial] : []) {
    if (!fits(value, question))
      report(value, `is of type ${quote(type)}, so a ${quote(value.type.name)} cannot be its answer`);
  }
  const [least, most] = [boundOf(node, 'min'), boundOf(node, 'max')];
  if (least && most && (compareValues(least, most) ?? 0) > 0) {
    report(
      least,
      `has a minimum of ${quote(showValue(least))} and a maximum of ${quote(showValue(most))}, which no answer can meet`,
    );
  }
  const gap = valueSet === undefined ? undefined : scopeAt(node, context).valueSet(valueSet).gap;
  if (!gap) return;
  const message = `Answers to the ${nameOf(question)} cannot be checked, because ${gap.reason}.`;
  context.report(QUESTIONNAIRE.unchecked, node.child('answerValueSet') ?? node, message, {
    severity: 'information',
    advisory: true,
  });
}

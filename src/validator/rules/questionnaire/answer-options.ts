// https://hl7.org/fhir/questionnaire-definitions.html#Questionnaire.item.answerConstraint
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { closest } from '../../../fhir/suggest.js';
import { asBoolean } from '../../../fhirpath/values.js';
import { cloneJson } from '../../../formats/exact-number.js';
import { QUESTIONNAIRE, RESPONSE } from '../../../issues/rules/questionnaires.js';
import { membershipOf } from '../../../terminology/membership.js';
import type { RuleContext } from '../../context.js';
import type { FindingDetails } from '../../findings.js';
import type { Fix } from '../../../issues/issue.js';
import { didYouMean, quote, quoteList } from '../../../issues/wording.js';
import { scopeAt } from '../terminology/scope.js';
import { describeMiss, valueSetName } from '../terminology/value-set-miss.js';
import { asNode, type Environment } from './environment.js';
import { extensionValues, nameOf, partValues, SDC, type Question } from './form.js';
import { isSameValue, showValue } from './values.js';

const MOST_FIXES = 12;

/** Checks an answer against its question's options or value set. */
export function checkOptions(value: InstanceNode, stated: Question, environment: Environment): void {
  const { context } = environment;
  const [expression] = extensionValues(stated.node, `${SDC}answerExpression`);
  const computed = expression && !isFreeAnswer(value, stated) ? environment.evaluate(expression) : undefined;
  if (computed?.unknown) return reportUnchecked(value, stated, computed.unknown, context);
  const options = computed?.items?.flatMap((item) => asNode(item, value) ?? []);
  const question = options ? { ...stated, options: options.map(asOption) } : stated;
  const option = question.options.find((one) => isSameValue(value, one));
  if (option) checkExclusive(value, option, question, context);
  checkToggles(value, question, environment);
  if (option || isFreeAnswer(value, question)) return;
  if (options || question.options.length > 0) return refuseOption(value, question, context);
  const computedValueSet = question.valueSet === undefined && question.node.child('answerValueSet');
  if (computedValueSet) return reportUnchecked(value, question, 'its `answerValueSet` has no URL', context);
  if (question.valueSet === undefined) return;
  if (value.type.name === 'Coding' || question.type === 'string') {
    checkInValueSet(value, { canonical: question.valueSet, question, role: 'answers' }, context);
  } else {
    const message = `The ${nameOf(question)} takes a code from a value set, so its answer should be a \`valueCoding\`.`;
    context.report(RESPONSE.type, value, message, { severity: 'warning' });
  }
}

function reportUnchecked(value: InstanceNode, question: Question, reason: string, context: RuleContext): void {
  const message = `The answer is not checked against the options of the ${nameOf(question)}, because ${reason}.`;
  context.report(QUESTIONNAIRE.unchecked, value, message, { severity: 'information' });
}

/** An `answerExpression` may select resources, which an answer refers to. */
function asOption(node: InstanceNode): InstanceNode {
  if (node.type.kind !== 'resource') return node;
  return (
    node.detached('Reference', {
      reference: `${node.name === 'contained' ? '#' : `${node.type.name}/`}${node.text('id')}`,
    }) ?? node
  );
}

/** SDC's `answerOptionsToggleExpression`: an option that it lists is offered only while one of its expressions is true. */
function checkToggles(value: InstanceNode, question: Question, environment: Environment): void {
  const toggles = question.node
    .extensions(`${SDC}answerOptionsToggleExpression`)
    .filter((toggle) => partValues(toggle, 'option').some((option) => isSameValue(value, option)));
  const results = toggles
    .flatMap((toggle) => partValues(toggle, 'expression'))
    .map((one) => environment.evaluate(one, 'response'));
  if (results.length === 0 || results.some(({ items }) => items && asBoolean(items))) return;
  const reason = results.find(({ unknown }) => unknown)?.unknown;
  if (reason) return reportUnchecked(value, question, reason, environment.context);
  const message = `${quote(showValue(value))} is an option of the ${nameOf(question)} only on a condition, which the response does not meet.`;
  environment.context.report(RESPONSE.option, value, message);
}

function isFreeAnswer(value: InstanceNode, { alsoAccepts }: Question): boolean {
  if (alsoAccepts !== 'string') return alsoAccepts === 'type';
  return (
    value.type.name === 'string' || (value.type.name === 'Coding' && !value.child('code') && !value.child('system'))
  );
}

function checkExclusive(value: InstanceNode, option: InstanceNode, question: Question, context: RuleContext): void {
  const isExclusive = extensionValues(option.parent, 'questionnaire-optionExclusive')[0]?.value === true;
  if (!isExclusive || (value.parent?.parent?.all('answer').length ?? 0) < 2) return;
  const message = `${quote(showValue(option))} is an exclusive option of the ${nameOf(question)}, so it must be the only answer.`;
  context.report(RESPONSE.option, value, message);
}

function refuseOption(value: InstanceNode, question: Question, context: RuleContext): void {
  const shown = showValue(value);
  const names = question.options.map(showValue);
  const sameLooking = question.options[names.indexOf(shown)];
  const alike = question.options.filter(({ type }) => type === value.type);
  let advice = `${didYouMean(closest(shown, names))} The options are ${quoteList(names, 'and')}.`;
  if (sameLooking && sameLooking.type !== value.type) advice = ` That option is a ${quote(sameLooking.type.name)}.`;
  else if (sameLooking) advice = ` That option has the system ${quote(sameLooking.text('system'))}.`;
  const fixes = alike.slice(0, MOST_FIXES).map((option): Fix => ({
    title: `Change to ${quote(showValue(option))}`,
    kind: 'set',
    value: cloneJson(option.value ?? null),
  }));
  context.report(RESPONSE.option, value, `${quote(shown)} is not an option of the ${nameOf(question)}.${advice}`, {
    fixes,
  });
}

export function checkInValueSet(
  value: InstanceNode,
  { canonical, question, role }: { canonical: string; question: Question; role: 'answers' | 'units' },
  context: RuleContext,
): void {
  const valueSet = scopeAt(question.node, context).valueSet(canonical);
  const found = membershipOf(value, valueSet);
  if (found.answer === 'unknown') {
    const message = `The answer is not checked against the ${role} of the ${nameOf(question)}, because ${found.reason}.`;
    context.report(QUESTIONNAIRE.unchecked, value, message, { severity: valueSet.gap ? 'warning' : 'information' });
  } else if (found.answer === 'no') {
    const { found: opening, advice, fixes, because } = describeMiss(value, valueSet, context);
    const message = `${opening} ${valueSetName(valueSet, canonical)}, which holds the ${role} of the ${nameOf(question)}.${advice}`;
    const details: FindingDetails = { fixes, because };
    context.report(role === 'answers' ? RESPONSE.option : RESPONSE.limit, value, message, details);
  }
}

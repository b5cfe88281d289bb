// https://hl7.org/fhir/questionnaire.html#derivation, and the `questionnaire-derivationType` extension
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { QUESTIONNAIRE } from '../../../issues/rules/questionnaires.js';
import type { RuleContext } from '../../context.js';
import { quote } from '../../../issues/wording.js';
import { extensionValues, findForm, nameOf, numberIn, type Form, type Question } from './form.js';
import { isSameValue, showValue } from './values.js';

/** Where an item departs from its base, and what the base says instead. */
type Departure = [at: InstanceNode | undefined, inBase: string];

export function checkDerivation(form: Form, derivedFrom: InstanceNode, context: RuleContext): void {
  const canonical = derivedFrom.value;
  const mode = extensionValues(derivedFrom, 'questionnaire-derivationType')[0]?.text('code');
  if (typeof canonical !== 'string' || mode === 'inspiredBy') return;
  const isStrict = mode === 'extends' || mode === 'compliesWith';
  const base = isStrict ? findForm(derivedFrom, context) : undefined;
  if (!base) {
    const reason = isStrict
      ? 'that Questionnaire is not available'
      : 'no `questionnaire-derivationType` extension says what kind it is';
    const message = `The derivation from ${quote(canonical)} is not checked, because ${reason}.`;
    context.report(QUESTIONNAIRE.unchecked, derivedFrom, message, {
      severity: isStrict ? 'warning' : 'information',
      advisory: !isStrict,
    });
    return;
  }
  for (const question of form.all) {
    const original = base.byLinkId.get(question.linkId);
    const absent: Departure[] =
      mode === 'compliesWith' ? [[undefined, 'does not exist, and one that complies cannot add items']] : [];
    for (const [at, inBase] of original ? departures(question, original) : absent) {
      context.report(
        QUESTIONNAIRE.derivation,
        at ?? question.node,
        `In ${quote(canonical)}, the ${nameOf(original ?? question)} ${inBase}.`,
      );
    }
  }
}

function* departures(question: Question, original: Question): Iterable<Departure> {
  const { node } = question;
  if (question.type !== original.type && question.type && original.type) {
    yield [node.child('type'), `is of type ${quote(original.type)}, which cannot change to ${quote(question.type)}`];
  }
  if (question.repeats && !original.repeats) yield [node.child('repeats'), 'does not repeat, so it cannot repeat here'];
  if (original.required && node.child('required')?.value === false) {
    yield [node.child('required'), 'is required, so it must be required here'];
  }
  const longest = numberIn(original.node.child('maxLength'));
  if (longest !== undefined && (numberIn(node.child('maxLength')) ?? Infinity) > longest) {
    yield [node.child('maxLength'), `has a \`maxLength\` of ${longest}, so it needs one here that is no greater`];
  }
  if (original.valueSet !== undefined && question.options.length > 0) {
    yield [question.options[0]?.parent, 'takes its answers from a value set, which cannot change to options'];
  }
  if (original.options.length === 0) return;
  if (question.options.length === 0)
    yield [node.child('answerValueSet'), 'has options, so it must list some or all of them here'];
  for (const option of question.options) {
    if (original.options.some((other) => isSameValue(option, other))) continue;
    yield [option.parent, `has no option ${quote(showValue(option))}, and options cannot be added`];
  }
}

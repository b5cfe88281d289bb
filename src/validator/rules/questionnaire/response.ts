// A response must agree with its Questionnaire: https://hl7.org/fhir/questionnaireresponse.html#link
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { QUESTIONNAIRE, RESPONSE } from '../../../issues/rules/questionnaires.js';
import type { Check, RuleContext } from '../../context.js';
import type { FindingDetails } from '../../findings.js';
import { referenceText } from '../../resolve-reference.js';
import { quote } from '../../../issues/wording.js';
import { checkConstraints } from './constraints.js';
import { Environment } from './environment.js';
import { findForm, type Form } from './form.js';
import { ResponseItems } from './response-items.js';
import { compareValues } from './values.js';

export const checkQuestionnaireResponse: Check = (response, context) => {
  const reference = response.child('questionnaire');
  const canonical = reference && referenceText(reference);
  if (!reference || canonical === undefined) {
    const message = 'The answers are not checked, because the response does not name its `questionnaire`.';
    context.report(QUESTIONNAIRE.unchecked, response, message, { severity: 'information', advisory: true });
    return;
  }
  const form = findForm(reference, context);
  if (!form) {
    const malformed: FindingDetails = { because: reference };
    context.report(
      QUESTIONNAIRE.unchecked,
      reference,
      `The answers are not checked, because the Questionnaire ${quote(canonical)} is not available.`,
      malformed,
    );
    return;
  }
  checkAuthored(response, form, context);
  const environment = Environment.of(form, response, context);
  new ResponseItems(form, response, context).check(response, form.items, environment);
  checkConstraints(form.node, environment);
};

function checkAuthored(response: InstanceNode, form: Form, context: RuleContext): void {
  const authored = response.child('authored');
  const period = form.node.child('effectivePeriod');
  if (!authored || !period) return;
  for (const [end, sign, words] of [
    ['start', -1, 'before its Questionnaire took effect'],
    ['end', 1, 'after its Questionnaire expired'],
  ] as const) {
    const limit = period.child(end);
    if (!limit || Math.sign(compareValues(authored, limit) ?? 0) !== sign) continue;
    context.report(
      RESPONSE.period,
      authored,
      `The response is dated ${quote(authored.value)}, ${words} on ${quote(limit.value)}.`,
    );
  }
}

// A response must agree with its Questionnaire: https://hl7.org/fhir/questionnaireresponse.html#link
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { textsOf } from '../../../fhir/loose-json.js';
import { QUESTIONNAIRE, RESPONSE } from '../../../issues/rules/questionnaires.js';
import type { Check, RuleContext } from '../../context.js';
import type { FindingDetails } from '../../findings.js';
import { referenceText, statedTargetType } from '../../resolve-reference.js';
import { parseRestfulUrl } from '../../restful-url.js';
import { aType, quote, quoteList } from '../../../issues/wording.js';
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
  checkSubject(response.child('subject'), form, context);
  const environment = Environment.of(form, response, context);
  new ResponseItems(form, response, context).check(response, form.items, environment);
  checkConstraints(form.node, environment);
};

/** QuestionnaireResponse.subject: it "must be an instance of one of the listed types" of `subjectType`. */
function checkSubject(subject: InstanceNode | undefined, form: Form, context: RuleContext): void {
  const allowed = textsOf(form.node.json?.subjectType);
  if (!subject || allowed.length === 0) return;
  const { definitions } = context;
  const known = context.resolve(subject)?.type.name ?? statedTargetType(subject);
  const type = known ?? parseRestfulUrl(referenceText(subject) ?? '', definitions)?.type;
  if (type === undefined || allowed.some((name) => definitions.model.type(type)?.isA(name) !== false)) return;
  const message = `The subject is ${aType(type)}, but the Questionnaire is for ${quoteList(allowed)}.`;
  // As for any reference, a URL only suggests its target's type.
  context.report(RESPONSE.subject, subject, message, { severity: known ? 'error' : 'information' });
}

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

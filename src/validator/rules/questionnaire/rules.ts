import type { Rule, Severity } from '../../issue.js';

function rule(id: string, code: Rule['code'], summary: string, severity: Severity = 'error'): Rule {
  return { id, code, severity, summary };
}

export const QUESTIONNAIRE = {
  enableWhen: rule(
    'questionnaire-enable-when',
    'business-rule',
    'An `enableWhen` depends on a question that cannot enable the item.',
  ),
  item: rule(
    'questionnaire-item',
    'business-rule',
    'An item’s type, options, initial values or limits contradict one another.',
    'warning',
  ),
  derivation: rule(
    'questionnaire-derivation',
    'business-rule',
    'A Questionnaire departs from the one that it extends or complies with.',
  ),
  unchecked: {
    ...rule(
      'questionnaire-unchecked',
      'not-found',
      'A Questionnaire, value set or condition that a check needs is not available.',
      'warning',
    ),
    unchecked: true,
  } satisfies Rule,
};

export const RESPONSE = {
  period: rule(
    'response-period',
    'business-rule',
    'A response was written outside its Questionnaire’s effective period.',
    'warning',
  ),
  unknownItem: rule('response-unknown-item', 'structure', 'A response has a `linkId` that its Questionnaire lacks.'),
  structure: rule('response-structure', 'structure', 'An item or answer is not where the Questionnaire puts it.'),
  order: rule('response-order', 'structure', 'Items are not in the Questionnaire’s order.'),
  text: rule('response-text', 'invalid', 'An item’s text is not that of its question.'),
  required: rule('response-required', 'required', 'A required item is not answered.'),
  occurs: rule(
    'response-occurs',
    'structure',
    'An item has more or fewer answers or repeats than its question allows.',
  ),
  disabled: rule('response-disabled', 'business-rule', 'An item is answered although its `enableWhen` is not met.'),
  type: rule('response-answer-type', 'structure', 'An answer is not of its question’s type.'),
  option: rule('response-answer-option', 'code-invalid', 'An answer is not among its question’s options or value set.'),
  limit: rule(
    'response-answer-limit',
    'value',
    'An answer breaks a limit on its value, length, format, unit, size or target.',
  ),
};

export const QUESTIONNAIRE_RULES: readonly Rule[] = [...Object.values(QUESTIONNAIRE), ...Object.values(RESPONSE)];

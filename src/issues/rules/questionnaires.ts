import { rule } from '../rule.js';

export const QUESTIONNAIRE = {
  enableWhen: rule(
    'questionnaire-enable-when',
    'error',
    'business-rule',
    'An `enableWhen` depends on a question that cannot enable the item.',
  ),
  item: rule(
    'questionnaire-item',
    'warning',
    'business-rule',
    'An item’s type, options, initial values or limits contradict one another.',
  ),
  derivation: rule(
    'questionnaire-derivation',
    'error',
    'business-rule',
    'A Questionnaire departs from the one that it extends or complies with.',
  ),
  unchecked: rule(
    'questionnaire-unchecked',
    'unchecked-warning',
    'not-found',
    'A Questionnaire, value set or expression that a check needs is not available or cannot be evaluated.',
  ),
};

export const RESPONSE = {
  period: rule(
    'response-period',
    'warning',
    'business-rule',
    'A response was written outside its Questionnaire’s effective period.',
  ),
  subject: rule(
    'response-subject',
    'error',
    'business-rule',
    "A response's subject is not of its Questionnaire's `subjectType`. Where only the URL shows the type, this is information.",
  ),
  unknownItem: rule(
    'response-unknown-item',
    'error',
    'structure',
    'A response has a `linkId` that its Questionnaire lacks.',
  ),
  structure: rule(
    'response-structure',
    'error',
    'structure',
    'An item or answer is not where the Questionnaire puts it.',
  ),
  order: rule('response-order', 'error', 'structure', 'Items are not in the Questionnaire’s order.'),
  text: rule('response-text', 'error', 'invalid', 'An item’s text is not that of its question.'),
  required: rule('response-required', 'error', 'required', 'A required item is not answered.'),
  occurs: rule(
    'response-occurs',
    'error',
    'structure',
    'An item has more or fewer answers or repeats than its question allows.',
  ),
  disabled: rule(
    'response-disabled',
    'error',
    'business-rule',
    'An item is answered although its `enableWhen` is not met.',
  ),
  type: rule('response-answer-type', 'error', 'structure', 'An answer is not of its question’s type.'),
  option: rule(
    'response-answer-option',
    'error',
    'code-invalid',
    'An answer is not among its question’s options or value set.',
  ),
  constraint: rule(
    'response-constraint',
    'error',
    'invariant',
    'A response breaks a constraint of its Questionnaire. The issue has the severity that the constraint states.',
  ),
  limit: rule(
    'response-answer-limit',
    'error',
    'value',
    'An answer breaks a limit on its value, length, format, unit, size or target.',
  ),
};

export const MEASURE_REPORT = {
  unchecked: rule('measure-report-unchecked', 'unchecked', 'not-found', "A MeasureReport's Measure is not at hand."),
  score: rule(
    'measure-report-score',
    'error',
    'business-rule',
    "A MeasureReport's score does not fit its type or its Measure's scoring.",
  ),
  group: rule(
    'measure-report-group',
    'error',
    'business-rule',
    "A MeasureReport's groups, populations or stratifiers are not those of its Measure.",
  ),
  count: rule(
    'measure-report-count',
    'error',
    'business-rule',
    "A population lists subjects that its count, or the report's type, does not allow for.",
  ),
};

import type { Rule } from '../../../issues/issue.js';
import { ruleFamily } from '../../rule-family.js';

const questionnaire = ruleFamily('questionnaire');
const response = ruleFamily('response');

export const QUESTIONNAIRE = {
  enableWhen: questionnaire(
    'enable-when',
    'error',
    'business-rule',
    'An `enableWhen` depends on a question that cannot enable the item.',
  ),
  item: questionnaire(
    'item',
    'warning',
    'business-rule',
    'An item’s type, options, initial values or limits contradict one another.',
  ),
  derivation: questionnaire(
    'derivation',
    'error',
    'business-rule',
    'A Questionnaire departs from the one that it extends or complies with.',
  ),
  unchecked: questionnaire(
    'unchecked',
    'unchecked-warning',
    'not-found',
    'A Questionnaire, value set or condition that a check needs is not available.',
  ),
};

export const RESPONSE = {
  period: response(
    'period',
    'warning',
    'business-rule',
    'A response was written outside its Questionnaire’s effective period.',
  ),
  unknownItem: response(
    'unknown-item',
    'error',
    'structure',
    'A response has a `linkId` that its Questionnaire lacks.',
  ),
  structure: response('structure', 'error', 'structure', 'An item or answer is not where the Questionnaire puts it.'),
  order: response('order', 'error', 'structure', 'Items are not in the Questionnaire’s order.'),
  text: response('text', 'error', 'invalid', 'An item’s text is not that of its question.'),
  required: response('required', 'error', 'required', 'A required item is not answered.'),
  occurs: response(
    'occurs',
    'error',
    'structure',
    'An item has more or fewer answers or repeats than its question allows.',
  ),
  disabled: response('disabled', 'error', 'business-rule', 'An item is answered although its `enableWhen` is not met.'),
  type: response('answer-type', 'error', 'structure', 'An answer is not of its question’s type.'),
  option: response(
    'answer-option',
    'error',
    'code-invalid',
    'An answer is not among its question’s options or value set.',
  ),
  limit: response(
    'answer-limit',
    'error',
    'value',
    'An answer breaks a limit on its value, length, format, unit, size or target.',
  ),
};

export const QUESTIONNAIRE_RULES: readonly Rule[] = [...Object.values(QUESTIONNAIRE), ...Object.values(RESPONSE)];

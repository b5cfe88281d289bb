export { checkQuestionnaire } from './questionnaire.js';
export { checkQuestionnaireResponse } from './response.js';
export { QUESTIONNAIRE_RULES } from './rules.js';

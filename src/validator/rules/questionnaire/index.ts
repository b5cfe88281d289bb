export { checkQuestionnaire } from './questionnaire.js';
export { checkQuestionnaireResponse } from './response.js';

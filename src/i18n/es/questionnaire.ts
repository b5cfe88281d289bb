import type { questionnaire as english } from '../en/questionnaire.js';

export const questionnaire: typeof english = {
  items: 'Ítems',
  item: 'Ítem',
  answers: 'Respuestas y reglas',
  oneOf: 'De',
  shownIf: 'Se muestra si',
  isAnswered: 'tiene respuesta',
  isUnanswered: 'no tiene respuesta',
  initial: 'Valor inicial',
};

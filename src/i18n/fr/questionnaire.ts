import type { questionnaire as english } from '../en/questionnaire.js';

export const questionnaire: typeof english = {
  items: 'Items',
  item: 'Item',
  answers: 'Réponses et règles',
  oneOf: 'Parmi',
  shownIf: 'Affiché si',
  isAnswered: 'a une réponse',
  isUnanswered: 'n’a pas de réponse',
  initial: 'Valeur initiale',
};

import type { questionnaire as english } from '../en/questionnaire.js';

export const questionnaire: typeof english = {
  items: 'Items',
  item: 'Item',
  answers: 'Antworten und Regeln',
  oneOf: 'Aus',
  shownIf: 'Angezeigt bei',
  isAnswered: 'beantwortet',
  isUnanswered: 'nicht beantwortet',
  initial: 'Vorbelegt mit',
};

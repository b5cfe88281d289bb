import type { questionnaire as english } from '../en/questionnaire.js';

export const questionnaire: typeof english = {
  items: 'Itens',
  item: 'Item',
  answers: 'Respostas e regras',
  oneOf: 'Dentre',
  shownIf: 'Exibido se',
  isAnswered: 'tem resposta',
  isUnanswered: 'não tem resposta',
  initial: 'Valor inicial',
};

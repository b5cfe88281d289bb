import { defineLabels } from '../../../language.js';

export const labels = defineLabels({
  en: {
    items: 'Items',
    item: 'Item',
    answers: 'Answers and rules',
    oneOf: 'From',
    shownIf: 'Shown if',
    isAnswered: 'is answered',
    isUnanswered: 'is not answered',
    initial: 'Starts as',
  },
  es: {
    items: 'Ítems',
    item: 'Ítem',
    answers: 'Respuestas y reglas',
    oneOf: 'De',
    shownIf: 'Se muestra si',
    isAnswered: 'tiene respuesta',
    isUnanswered: 'no tiene respuesta',
    initial: 'Valor inicial',
  },
});

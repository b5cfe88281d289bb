/** The pages of questionnaires. */
export const questionnaire = {
  items: 'Items',
  item: 'Item',
  answers: 'Answers and rules',
  oneOf: 'From',
  shownIf: 'Shown if',
  isAnswered: 'is answered',
  isUnanswered: 'is not answered',
  initial: 'Starts as',
};

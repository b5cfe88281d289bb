/** The pages of examples. */
export const instance = {
  valid: 'Valid',
  partlyChecked: 'No errors in what could be checked',
  invalid: 'Not valid',
  meantToFail: 'Meant to be invalid, but no error was found',
  checkedAgainst: 'Checked when this site was built, against',
  unavailable: 'Not available, and so not checked:',
  warnings: (count: number) => (count === 1 ? '1 warning' : `${count} warnings`),
  notes: (count: number) => (count === 1 ? '1 note' : `${count} notes`),
  unchecked: (count: number) => `${count} not checked offline`,
  moreIssues: (count: number) => `And ${count} more. The playground lists them.`,
  unknownElement: 'not a FHIR element',
  from: 'from',
  until: 'until',
  characters: (count: number) => `${count.toLocaleString('en')} characters in all`,
};

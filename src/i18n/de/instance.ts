import type { instance as english } from '../en/instance.js';
import { count, number } from './numbers.js';

export const instance: typeof english = {
  valid: 'Gültig',
  incomplete: 'Unvollständig',
  invalid: 'Nicht gültig',
  meantToFail: 'Sollte ungültig sein, aber es wurde kein Fehler gefunden',
  checkedAgainst: 'Beim Erstellen dieser Website geprüft gegen',
  undecided: 'Es wurde kein Fehler gefunden, aber das Folgende konnte nicht geprüft werden und kann Fehler verbergen.',
  warnings: count('Warnung', 'Warnungen'),
  notes: count('Hinweis', 'Hinweise'),
  unchecked: count('offline nicht geprüft', 'offline nicht geprüft'),
  moreIssues: (amount) => `Und ${number(amount)} mehr. Der Playground listet alle auf.`,
  unknownElement: 'kein FHIR-Element',
  document: 'Dokument',
  subject: 'Betrifft',
  author: 'Autor',
  date: 'Datum',
  custodian: 'Verwaltende Organisation',
  entries: 'Einträge',
  from: 'ab',
  until: 'bis',
  characters: (amount) => `insgesamt ${number(amount)} Zeichen`,
};

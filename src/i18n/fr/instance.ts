import type { instance as english } from '../en/instance.js';
import { count, number } from './numbers.js';

export const instance: typeof english = {
  valid: 'Valide',
  incomplete: 'Incomplet',
  invalid: 'Non valide',
  meantToFail: 'Censé être invalide, mais aucune erreur n’a été trouvée',
  checkedAgainst: 'Vérifié à la génération de ce site, avec',
  undecided: 'Aucune erreur n’a été trouvée, mais ce qui suit n’a pas pu être vérifié et peut en cacher une.',
  warnings: count('avertissement', 'avertissements'),
  notes: count('note', 'notes'),
  unchecked: count('non vérifié hors ligne', 'non vérifiés hors ligne'),
  moreIssues: (amount) => `Et ${number(amount)} de plus. Le bac à sable en donne la liste.`,
  unknownElement: 'pas un élément FHIR',
  document: 'Document',
  subject: 'Sujet',
  author: 'Auteur',
  date: 'Date',
  custodian: 'Dépositaire',
  entries: 'Entrées',
  from: 'à partir de',
  until: 'jusqu’à',
  characters: (amount) => `${number(amount)} caractères au total`,
};

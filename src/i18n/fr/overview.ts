import type { overview as english } from '../en/overview.js';
import { count, number } from './numbers.js';

export const overview: typeof english = {
  indexLead: 'Tout ce que ce guide définit, et ses exemples.',
  noArtifacts: 'Ce guide n’a pas encore d’artefacts.',
  pages: 'Pages',
  tools: 'Outils',
  qaLead:
    'Ce que la génération a trouvé en vérifiant les définitions, les exemples, les pages et les liens de ce guide.',
  passes: 'Aucune erreur ni avertissement',
  passesText: 'Ce guide passe `igloo build --strict`.',
  fails: 'Des corrections sont nécessaires',
  failsText:
    'Les erreurs et les avertissements font échouer `igloo build --strict` tant qu’ils ne sont pas corrigés, ou ignorés avec un motif dans `ignoreWarnings.txt`.',
  counts: { errors: 'Erreurs', warnings: 'Avertissements', information: 'Informations', suppressed: 'Ignorés' },
  alsoAs: 'Le même rapport, pour les scripts\u00a0:',
  byRule: 'Par règle',
  byFile: 'Par fichier',
  rule: 'Règle',
  rules: 'Signification des règles',
  reportedWhen: 'Signalée quand',
  otherExamples: 'Sans profil',
  severity: 'Gravité',
  anySeverity: 'Toutes les gravités',
  count: 'Nombre',
  files: 'Fichiers',
  openPage: 'Sa page\u00a0:',
  suppressedLead: 'L’auteur connaît ces constats et explique pourquoi ils demeurent.',
  findingCount: count('constat', 'constats'),
  moreFindings: (amount) => `${number(amount)} de plus dans qa.json.`,
};

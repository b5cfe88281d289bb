import type { result as english } from '../en/result.js';
import { count } from './numbers.js';

export const result: typeof english = {
  severity: { error: 'Erreur', warning: 'Avertissement', information: 'Note' },
  count: {
    error: count('erreur', 'erreurs'),
    warning: count('avertissement', 'avertissements'),
    information: count('note', 'notes'),
  },
  place: (line, column) => `Ligne ${line}, colonne ${column}`,
  failure: {
    definitions: (file) => `Impossible de charger les définitions de \`${file}\`. Vérifiez votre connexion.`,
    format: (folder) =>
      `Les définitions de \`${folder}\` ont été générées par une autre version d’Igloo. Rechargez la page, ou utilisez le bac à sable de cette publication.`,
    script: (file) => `Impossible de charger le script \`${file}\`. Vérifiez votre connexion.`,
    crash: (error) => `Le validateur a échoué et va redémarrer\u00a0: \`${error}\`.`,
    runaway: (seconds) =>
      `Le traitement a duré plus de ${seconds} secondes. Il a été arrêté et le validateur a redémarré.`,
  },
  textKept: 'Votre texte est conservé.',
  needsScript: 'Cet outil s’exécute dans votre navigateur et nécessite JavaScript.',
  staysHere: 'Rien de ce que vous collez ne quitte ce navigateur.',
};

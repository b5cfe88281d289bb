import type { overview as english } from '../en/overview.js';
import { count, number } from './numbers.js';

export const overview: typeof english = {
  indexLead: 'Alles, was dieser Leitfaden definiert, und seine Beispiele.',
  noArtifacts: 'Dieser Leitfaden hat noch keine Artefakte.',
  pages: 'Seiten',
  tools: 'Werkzeuge',
  qaLead: 'Was der Build beim Prüfen der Definitionen, Beispiele, Seiten und Links dieses Leitfadens gefunden hat.',
  passes: 'Keine Fehler oder Warnungen',
  passesText: 'Dieser Leitfaden besteht `igloo build --strict`.',
  fails: 'Es gibt etwas zu korrigieren',
  failsText:
    'Fehler und Warnungen lassen `igloo build --strict` scheitern, bis sie behoben oder in `ignoreWarnings.txt` mit Begründung unterdrückt sind.',
  counts: { errors: 'Fehler', warnings: 'Warnungen', information: 'Informationen', suppressed: 'Unterdrückt' },
  alsoAs: 'Derselbe Bericht für Skripte:',
  byRule: 'Nach Regel',
  byFile: 'Nach Datei',
  rule: 'Regel',
  rules: 'Was die Regeln bedeuten',
  reportedWhen: 'Gemeldet, wenn',
  otherExamples: 'Ohne Profil',
  severity: 'Schweregrad',
  anySeverity: 'Alle Schweregrade',
  count: 'Anzahl',
  files: 'Dateien',
  openPage: 'Zugehörige Seite:',
  suppressedLead: 'Diese Meldungen sind den Autoren bekannt, die begründen, warum sie bleiben.',
  findingCount: count('Meldung', 'Meldungen'),
  moreFindings: (amount) => `${number(amount)} weitere in qa.json.`,
};

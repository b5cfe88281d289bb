import type { result as english } from '../en/result.js';
import { count } from './numbers.js';

export const result: typeof english = {
  severity: { error: 'Fehler', warning: 'Warnung', information: 'Hinweis' },
  count: {
    error: count('Fehler', 'Fehler'),
    warning: count('Warnung', 'Warnungen'),
    information: count('Hinweis', 'Hinweise'),
  },
  place: (line, column) => `Zeile ${line}, Spalte ${column}`,
  failure: {
    definitions: (file) => `Die Definitionen in \`${file}\` konnten nicht geladen werden. Prüfen Sie Ihre Verbindung.`,
    format: (folder) =>
      `Die Definitionen in \`${folder}\` wurden mit einer anderen Igloo-Version erstellt. Laden Sie die Seite neu oder nutzen Sie den Playground jenes Releases.`,
    script: (file) => `Das Skript \`${file}\` konnte nicht geladen werden. Prüfen Sie Ihre Verbindung.`,
    crash: (error) => `Der Validator ist abgestürzt und wird neu gestartet: \`${error}\`.`,
    runaway: (seconds) =>
      `Der Vorgang dauerte länger als ${seconds} Sekunden. Er wurde abgebrochen und der Validator neu gestartet.`,
  },
  textKept: 'Ihr Text bleibt erhalten.',
  needsScript: 'Dies läuft in Ihrem Browser und benötigt daher JavaScript.',
  staysHere: 'Nichts, was Sie einfügen, verlässt diesen Browser.',
};

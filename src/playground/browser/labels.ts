import { defineLabels } from '../../site/language.js';

const count = (one: string, many: string) => (amount: number) => `${amount} ${amount === 1 ? one : many}`;

/** What the playground and the request runner both say. */
export const sharedLabels = defineLabels({
  en: {
    severity: { error: 'Error', warning: 'Warning', information: 'Note' },
    count: {
      error: count('error', 'errors'),
      warning: count('warning', 'warnings'),
      information: count('note', 'notes'),
    },
    place: (line: number, column: number) => `Line ${line}, column ${column}`,
    failure: {
      definitions: (file: string) => `The definitions in \`${file}\` could not be loaded. Check your connection.`,
      script: (file: string) => `The script \`${file}\` could not be loaded. Check your connection.`,
      crash: (error: string) => `The validator failed, and will be restarted: \`${error}\`.`,
      runaway: (seconds: string) =>
        `This ran for more than ${seconds} seconds, so it was stopped and the validator restarted.`,
    },
    textKept: 'Your text is kept.',
    needsScript: 'This runs in your browser, so it needs JavaScript.',
    staysHere: 'Nothing you paste leaves this browser.',
  },
  es: {
    severity: { error: 'Error', warning: 'Advertencia', information: 'Nota' },
    count: {
      error: count('error', 'errores'),
      warning: count('advertencia', 'advertencias'),
      information: count('nota', 'notas'),
    },
    place: (line, column) => `Línea ${line}, columna ${column}`,
    failure: {
      definitions: (file) => `No se pudieron cargar las definiciones de \`${file}\`. Revise su conexión.`,
      script: (file) => `No se pudo cargar el script \`${file}\`. Revise su conexión.`,
      crash: (error) => `El validador falló y se reiniciará: \`${error}\`.`,
      runaway: (seconds) => `Tardó más de ${seconds} segundos, así que se detuvo y se reinició el validador.`,
    },
    textKept: 'Su texto se conserva.',
    needsScript: 'Esto se ejecuta en su navegador, por lo que necesita JavaScript.',
    staysHere: 'Nada de lo que pegue sale de este navegador.',
  },
});

import type { result as english } from '../en/result.js';
import { count } from '../count.js';

export const result: typeof english = {
  severity: { error: 'Error', warning: 'Advertencia', information: 'Nota' },
  count: {
    error: count('error', 'errores'),
    warning: count('advertencia', 'advertencias'),
    information: count('nota', 'notas'),
  },
  place: (line, column) => `Línea ${line}, columna ${column}`,
  failure: {
    definitions: (file) => `No se pudieron cargar las definiciones de \`${file}\`. Revise su conexión.`,
    format: (folder) =>
      `Las definiciones de \`${folder}\` se generaron con otra versión de Igloo. Recargue la página o use el área de pruebas de esa versión.`,
    script: (file) => `No se pudo cargar el script \`${file}\`. Revise su conexión.`,
    crash: (error) => `El validador falló y se reiniciará: \`${error}\`.`,
    runaway: (seconds) => `Tardó más de ${seconds} segundos, así que se detuvo y se reinició el validador.`,
  },
  textKept: 'Su texto se conserva.',
  needsScript: 'Esto se ejecuta en su navegador, por lo que necesita JavaScript.',
  staysHere: 'Nada de lo que pegue sale de este navegador.',
};

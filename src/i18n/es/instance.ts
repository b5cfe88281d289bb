import type { instance as english } from '../en/instance.js';

export const instance: typeof english = {
  valid: 'Válido',
  partlyChecked: 'Sin errores en lo que se pudo comprobar',
  invalid: 'No válido',
  meantToFail: 'Debía ser inválido, pero no se encontró ningún error',
  checkedAgainst: 'Validado al generar este sitio, contra',
  unavailable: 'No disponible, y por eso sin comprobar:',
  warnings: (count) => (count === 1 ? '1 advertencia' : `${count} advertencias`),
  notes: (count) => (count === 1 ? '1 nota' : `${count} notas`),
  unchecked: (count) => `${count} sin comprobar fuera de línea`,
  moreIssues: (count) => `Y ${count} más. El área de pruebas los enumera.`,
  unknownElement: 'no es un elemento de FHIR',
  from: 'desde',
  until: 'hasta',
  characters: (count) => `${count.toLocaleString('es')} caracteres en total`,
};

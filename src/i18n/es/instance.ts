import type { instance as english } from '../en/instance.js';

export const instance: typeof english = {
  valid: 'Válido',
  incomplete: 'Incompleto',
  invalid: 'No válido',
  meantToFail: 'Debía ser inválido, pero no se encontró ningún error',
  checkedAgainst: 'Validado al generar este sitio, contra',
  undecided: 'No se encontró ningún error, pero lo siguiente no se pudo comprobar y puede ocultar alguno.',
  warnings: (count) => (count === 1 ? '1 advertencia' : `${count} advertencias`),
  notes: (count) => (count === 1 ? '1 nota' : `${count} notas`),
  unchecked: (count) => `${count} sin comprobar fuera de línea`,
  moreIssues: (count) => `Y ${count} más. El área de pruebas los enumera.`,
  unknownElement: 'no es un elemento de FHIR',
  document: 'Documento',
  subject: 'Sujeto',
  author: 'Autor',
  date: 'Fecha',
  custodian: 'Custodio',
  entries: 'Entradas',
  from: 'desde',
  until: 'hasta',
  characters: (count) => `${count.toLocaleString('es')} caracteres en total`,
};

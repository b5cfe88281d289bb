import { defineLabels } from '../../language.js';

export const labels = defineLabels({
  en: {
    valid: 'Valid',
    invalid: 'Not valid',
    meantToFail: 'Meant to be invalid, but no error was found',
    checkedAgainst: 'Checked when this site was built, against',
    warnings: (count: number) => (count === 1 ? '1 warning' : `${count} warnings`),
    notes: (count: number) => (count === 1 ? '1 note' : `${count} notes`),
    unchecked: (count: number) => `${count} not checked offline`,
    moreIssues: (count: number) => `And ${count} more. The playground lists them.`,
    unknownElement: 'not a FHIR element',
    from: 'from',
    until: 'until',
    characters: (count: number) => `${count.toLocaleString('en')} characters in all`,
  },
  es: {
    valid: 'Válido',
    invalid: 'No válido',
    meantToFail: 'Debía ser inválido, pero no se encontró ningún error',
    checkedAgainst: 'Validado al generar este sitio, contra',
    warnings: (count) => (count === 1 ? '1 advertencia' : `${count} advertencias`),
    notes: (count) => (count === 1 ? '1 nota' : `${count} notas`),
    unchecked: (count) => `${count} sin comprobar fuera de línea`,
    moreIssues: (count) => `Y ${count} más. El área de pruebas los enumera.`,
    unknownElement: 'no es un elemento de FHIR',
    from: 'desde',
    until: 'hasta',
    characters: (count) => `${count.toLocaleString('es')} caracteres en total`,
  },
});

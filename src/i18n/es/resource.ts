import type { resource as english } from '../en/resource.js';

const number = (count: number): string => count.toLocaleString('es');

export const resource: typeof english = {
  definition: 'Definición',
  description: 'Descripción',
  documentation: 'Documentación',
  name: 'Nombre',
  type: 'Tipo',
  code: 'Código',
  cardinality: 'Card.',
  comment: 'Comentario',
  yes: 'Sí',
  no: 'No',
  and: 'y',
  or: 'o',
  level: (level) => `Nivel ${level}:`,
  content: 'Contenido',
  narrative: 'Narrativa',
  otherDetails: 'Otros detalles',
  tryIt: 'Pruébelo',
  filter: 'Filtrar',
  filterOf: (what) => `Filtrar: ${what}`,
  matches: 'Se muestran {shown} de {all}',
  noMatch: 'No hay coincidencias.',
  rows: (from, to) => `Filas ${number(from)} a ${number(to)}`,
  notShown: (count) => `Hay ${number(count)} más que no se muestran aquí. Están en el JSON y en el XML.`,
  severity: { fatal: 'Fatal', error: 'Error', warning: 'Advertencia', information: 'Información' },
  known: 'Nota del autor:',
  statedIn: 'Ver la regla',
  line: (line) => `Línea ${line}`,
  invalidOnPurpose: 'Inválido a propósito',
};

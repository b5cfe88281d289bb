import type { include as english } from '../en/include.js';

export const include: typeof english = {
  package: 'Paquete',
  version: 'Versión',
  canonical: 'URL canónica',
  missing: 'no disponible en esta compilación',
  type: 'Tipo',
  profile: 'Perfil',
  name: 'Nombre',
  value: 'Valor',
  description: 'Descripción',
  id: 'Id',
  expectation: 'Exigencia',
  conditional: 'condicional',
  actors: 'Actores',
  categories: 'Categorías',
  statement: 'Enunciado',
  noConformanceStatements: 'Las páginas de esta guía no marcan enunciados de conformidad.',
  noGlobals: 'Esta guía no define perfiles globales.',
  noParameters: 'Esta guía no fija parámetros de expansión.',
  noCodeSystems: 'Esta guía no usa sistemas de códigos.',
  otherSystems:
    'No se conoce una declaración de derechos de autor de estos sistemas de códigos, cuyas condiciones de uso pueden aplicarse igualmente:',
  oneVersion: 'Esta guía se publica para una sola versión de FHIR:',
};

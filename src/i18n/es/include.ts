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
  noGlobals: 'Esta guía no define perfiles globales.',
  noParameters: 'Esta guía no fija parámetros de expansión.',
  noStatements: 'Ninguno de los sistemas de códigos que usa esta guía declara derechos de autor.',
  oneVersion: 'Esta guía se publica para una sola versión de FHIR:',
};

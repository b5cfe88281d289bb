import type { include as english } from '../en/include.js';

export const include: typeof english = {
  package: 'Paket',
  version: 'Version',
  canonical: 'Kanonische URL',
  missing: 'für diesen Build nicht verfügbar',
  type: 'Typ',
  profile: 'Profil',
  name: 'Name',
  value: 'Wert',
  description: 'Beschreibung',
  id: 'Id',
  expectation: 'Verbindlichkeit',
  conditional: 'bedingt',
  actors: 'Akteure',
  categories: 'Kategorien',
  statement: 'Aussage',
  noConformanceStatements: 'Die Seiten dieses Leitfadens kennzeichnen keine Konformitätsaussagen.',
  noGlobals: 'Dieser Leitfaden definiert keine globalen Profile.',
  noParameters: 'Dieser Leitfaden legt keine Expansionsparameter fest.',
  noCodeSystems: 'Dieser Leitfaden verwendet keine CodeSystems.',
  otherSystems:
    'Für diese CodeSystems ist kein Copyright-Hinweis bekannt; ihre Nutzungsbedingungen können dennoch gelten:',
  oneVersion: 'Dieser Leitfaden ist für eine FHIR-Version veröffentlicht:',
};

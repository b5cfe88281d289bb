import type { include as english } from '../en/include.js';

export const include: typeof english = {
  package: 'Package',
  version: 'Version',
  canonical: 'URL canonique',
  missing: 'indisponible pour cette génération',
  type: 'Type',
  profile: 'Profil',
  name: 'Nom',
  value: 'Valeur',
  description: 'Description',
  id: 'Id',
  expectation: 'Niveau d’exigence',
  conditional: 'sous condition',
  actors: 'Acteurs',
  categories: 'Catégories',
  statement: 'Énoncé',
  noConformanceStatements: 'Les pages de ce guide ne signalent aucun énoncé de conformité.',
  noGlobals: 'Ce guide ne définit aucun profil global.',
  noParameters: 'Ce guide ne fixe aucun paramètre d’expansion.',
  noCodeSystems: 'Ce guide n’utilise aucun système de codes.',
  otherSystems:
    'Aucune mention de droits d’auteur n’est connue pour ces systèmes de codes, dont les conditions d’utilisation peuvent néanmoins s’appliquer\u00a0:',
  oneVersion: 'Ce guide est publié pour une seule version de FHIR\u00a0:',
};

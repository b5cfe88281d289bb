import type { overview as english } from '../en/overview.js';

export const overview: typeof english = {
  indexLead: 'Todo lo que define esta guía, y sus ejemplos.',
  noArtifacts: 'Esta guía aún no tiene artefactos.',
  pages: 'Páginas',
  tools: 'Herramientas',
  qaLead: 'Lo que se encontró al revisar las definiciones, los ejemplos, las páginas y los enlaces de esta guía.',
  passes: 'Sin errores ni advertencias',
  passesText: 'Esta guía supera `igloo build --strict`.',
  fails: 'Hay algo que corregir',
  failsText:
    'Los errores y las advertencias hacen fallar `igloo build --strict` hasta que se corrigen, o se suprimen con un motivo en `ignoreWarnings.txt`.',
  counts: { errors: 'Errores', warnings: 'Advertencias', information: 'Información', suppressed: 'Suprimidos' },
  alsoAs: 'El mismo informe, para programas:',
  byRule: 'Por regla',
  byFile: 'Por archivo',
  rule: 'Regla',
  severity: 'Gravedad',
  anySeverity: 'Cualquier gravedad',
  count: 'Cantidad',
  files: 'Archivos',
  openPage: 'Su página:',
  suppressedLead: 'El autor conoce estos hallazgos y explica por qué se mantienen.',
  findingCount: (count) => (count === 1 ? '1 hallazgo' : `${count} hallazgos`),
  moreFindings: (count) => `Hay ${count} más en qa.json.`,
};

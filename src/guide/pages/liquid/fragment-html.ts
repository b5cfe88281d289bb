import { linkTo } from '../../addresses/links.js';
import type { Artifact } from '../../model.js';
import { escapeHtml } from '../../text/sanitize.js';
import type { Scope } from '../../addresses/site-map.js';
import { asLiteral } from '../placeholder.js';

const ENGLISH = {
  package: 'Package',
  version: 'Version',
  canonical: 'Canonical URL',
  missing: 'not available to this build',
  type: 'Type',
  profile: 'Profile',
  name: 'Name',
  code: 'Code',
  value: 'Value',
  description: 'Description',
  cardinality: 'Card.',
  noGlobals: 'This guide defines no global profiles.',
  noParameters: 'This guide sets no expansion parameters.',
  noStatements: 'None of the code systems that this guide uses states a copyright.',
  oneVersion: 'This guide is published for one version of FHIR:',
};

const SPANISH: typeof ENGLISH = {
  package: 'Paquete',
  version: 'Versión',
  canonical: 'URL canónica',
  missing: 'no disponible en esta compilación',
  type: 'Tipo',
  profile: 'Perfil',
  name: 'Nombre',
  code: 'Código',
  value: 'Valor',
  description: 'Descripción',
  cardinality: 'Card.',
  noGlobals: 'Esta guía no define perfiles globales.',
  noParameters: 'Esta guía no fija parámetros de expansión.',
  noStatements: 'Ninguno de los sistemas de códigos que usa esta guía declara derechos de autor.',
  oneVersion: 'Esta guía se publica para una sola versión de FHIR:',
};

export function wordsOf({ guide }: Scope): typeof ENGLISH {
  return /^es\b/i.test(guide.metadata.language) ? SPANISH : ENGLISH;
}

export function anchor(href: string, text: string): string {
  return `<a href="${escapeHtml(href)}">${escapeHtml(text)}</a>`;
}

export function artifactAnchor({ slug, title }: Artifact): string {
  return anchor(`${slug}.html`, title);
}

export function canonicalAnchor(canonical: string, { guide, project }: Scope): string {
  const link = linkTo(canonical, guide, project);
  return link ? anchor(link.href, link.title) : escapeHtml(canonical);
}

/** Cells are HTML. */
export function rows(cells: string[][]): string {
  return cells.map((row) => `<tr>${row.map((cell) => `<td>${cell}</td>`).join('')}</tr>`).join('\n');
}

export function table(headings: string[], cells: string[][]): string {
  const head = headings.map((heading) => `<th>${heading}</th>`).join('');
  return `<table class="grid"><thead><tr>${head}</tr></thead><tbody>${rows(cells)}</tbody></table>`;
}

/** On one line, so that it stays whole in a list item or a table's cell. */
export function codeBlock(language: string, code = ''): string {
  return `<pre><code class="language-${language}">${asLiteral(code)}</code></pre>`;
}

import { codeAnchor } from '../../../guide/addresses/anchors.js';
import type { Scope } from '../../../guide/addresses/site-map.js';
import { LOINC, SNOMED_CT } from '../../../terminology/external-systems.js';
import { publishedTerminology, type Terminology } from '../../../terminology/terminology.js';
import { UCUM } from '../../../terminology/ucum.js';
import { findLink } from '../find-link.js';
import { html, type Content } from '../../html.js';
import { code, link, words } from './inline.js';

export interface Code {
  system?: string;
  code?: string;
  display?: string;
}

/** Terminologies that are published outside FHIR. `codePage` followed by a code is the URL of that code's page. */
const PUBLISHED = new Map<string, { name: string; codePage?: string }>([
  [SNOMED_CT, { name: 'SNOMED CT', codePage: 'http://snomed.info/id/' }],
  [LOINC, { name: 'LOINC', codePage: 'https://loinc.org/' }],
  [UCUM, { name: 'UCUM' }],
  ['http://www.nlm.nih.gov/research/umls/rxnorm', { name: 'RxNorm' }],
]);

export function terminologyOf({ guide: { definitions } }: Scope): Terminology {
  return publishedTerminology(definitions);
}

/** A link to a code system, showing its name, with its URL as the tooltip. */
export function systemLink(system: string | undefined, scope: Scope): Content {
  if (!system) return undefined;
  const found = findLink(system, scope);
  const name = PUBLISHED.get(system)?.name ?? found?.title;
  return name ? html`<span title="${system}">${link(found?.href, name)}</span>` : code(system);
}

/** `systemLink` in small type, to put after a code. */
export function systemAside(system: string | undefined, scope: Scope): Content {
  return system && html`<small class="code-system">${systemLink(system, scope)}</small>`;
}

/** A code, linked to its row in this site or to its publisher's page. */
export function codeLink({ system, code: value }: Code, scope: Scope): Content {
  if (!system || !value) return code(value);
  const codePage = PUBLISHED.get(system)?.codePage;
  if (codePage) return link(/^[\w-]+$/.test(value) ? codePage + value : undefined, code(value));
  const { href, artifact } = findLink(system, scope) ?? {};
  if (artifact?.resource.resourceType !== 'CodeSystem') return code(value);
  // In a case-insensitive code system, the row's anchor uses the code as the code system spells it.
  const found = terminologyOf(scope).lookup({ system, code: value });
  return link(
    found.answer === 'yes' ? `${href}#${codeAnchor(artifact.resource, found.concept.code)}` : undefined,
    code(value),
  );
}

/** The display as given, or else the code system's own. */
export function displayOf({ system, code: value, display }: Code, scope: Scope): string | undefined {
  if (display) return display;
  const found = terminologyOf(scope).lookup({ system, code: value });
  return found.answer === 'yes' ? found.concept.display : undefined;
}

export function coding(stated: Code, scope: Scope): Content {
  const display = displayOf(stated, scope);
  return words(display !== stated.code && display, codeLink(stated, scope), systemAside(stated.system, scope));
}

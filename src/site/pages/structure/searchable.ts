import type { StructureDefinition } from '../../../fhir/types.js';
import type { Guide } from '../../../guide/model.js';
import { html, type Markup } from '../../html.js';
import { statedElements } from './profile.js';
import { valueRules } from './values.js';

/** Inherited elements that nearly every profile has. Indexing them would make a search for one match every page. */
const IN_EVERY_TYPE = /\.(id|extension|modifierExtension|implicitRules|language|contained|meta)$/;

/** What the search index holds of the Detailed Descriptions: each element's id, and what the profile says of it. */
export function searchableElements(structure: StructureDefinition, guide: Guide): Markup {
  const stated = statedElements(structure, guide);
  const entries = (structure.snapshot?.element ?? []).slice(1).map(({ id = '' }) => {
    const own = stated.get(id);
    if (!own) return !IN_EVERY_TYPE.test(id) && html`<h6 id="${id}" data-pagefind-weight="0.5">${id}</h6>`;
    const values = valueRules(own, own).flatMap(({ parts }) => parts.map(({ text }) => text));
    const invariants = (own.constraint ?? []).flatMap(({ key, human }) => [key, human]);
    const texts = [own.short, own.definition, ...values, ...invariants].filter(Boolean);
    return html`<h6 id="${id}">${id}</h6>
      <p>${texts.join(' · ')}</p>`;
  });
  return html`${entries}`;
}

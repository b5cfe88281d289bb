import type { CodeSystemConcept, CodeSystemConceptProperty } from 'fhir/r5.js';
import { CORE_STRUCTURE } from '../fhir/canonical.js';
import { choiceValue } from '../fhir/element.js';
import { listed, textOf } from '../fhir/loose-json.js';
import { isJsonObject, type CodeSystem } from '../fhir/types.js';
import { newConcept, type Concept } from './concept.js';

export const CONCEPT_PROPERTIES = 'http://hl7.org/fhir/concept-properties#';
const STANDARDS_STATUS = `${CORE_STRUCTURE}structuredefinition-standards-status`;

/** A code system's concepts by code, with their hierarchy and status, and what its supplements add to them. */
export function indexConcepts(system: CodeSystem, supplements: readonly CodeSystem[]): Map<string, Concept> {
  const concepts = new Map<string, Concept>();
  const language = textOf(system.language);
  forEachConcept(system, (stated, parent) => {
    const concept = concepts.get(stated.code) ?? newConcept(stated.code, textOf(stated.display), language);
    concepts.set(stated.code, concept);
    concept.definition ??= textOf(stated.definition);
    addDetails(concept, stated);
    if (parent) link(concepts.get(parent.code), concept);
  });
  for (const supplement of supplements) {
    forEachConcept(supplement, (stated) => {
      const concept = concepts.get(stated.code);
      if (!concept) return;
      const value = textOf(stated.display);
      if (value) concept.designations.push({ value, language: textOf(supplement.language) });
      addDetails(concept, stated);
    });
  }
  applyStandardProperties(concepts, [system, ...supplements]);
  return concepts;
}

/** Each concept that has a code, with the one that it is nested in. */
function forEachConcept(
  holder: CodeSystem | CodeSystemConcept,
  visit: (concept: CodeSystemConcept, parent?: CodeSystemConcept) => void,
  parent?: CodeSystemConcept,
): void {
  for (const concept of listed(holder.concept)) {
    if (typeof concept.code !== 'string') continue;
    visit(concept, parent);
    if (concept.concept) forEachConcept(concept, visit, concept);
  }
}

function addDetails(concept: Concept, stated: CodeSystemConcept): void {
  if (!stated.designation && !stated.property && !stated.extension) return;
  for (const { value, language } of listed(stated.designation)) {
    if (typeof value === 'string') concept.designations.push({ value, language: textOf(language) });
  }
  for (const property of listed(stated.property)) {
    const value = propertyText(property);
    if (value === undefined) continue;
    const values = concept.properties.get(property.code);
    if (values) values.push(value);
    else concept.properties.set(property.code, [value]);
  }
  for (const { url, valueCode } of listed(stated.extension)) {
    if (url === STANDARDS_STATUS && valueCode === 'deprecated') concept.deprecated = true;
  }
}

function propertyText(property: CodeSystemConceptProperty): string | undefined {
  const value = property.valueCode ?? choiceValue(property, 'value')?.value;
  if (isJsonObject(value)) return `${textOf(value.system) ?? ''}#${textOf(value.code) ?? ''}`;
  return typeof value === 'object' ? undefined : value?.toString();
}

function link(parent: Concept | undefined, child: Concept | undefined): void {
  if (!parent || !child || child.parents.includes(parent)) return;
  child.parents.push(parent);
  parent.children.push(child);
}

/** Applies the properties of codesystem.html#defined-props, recognised by their URI or else by their code. */
function applyStandardProperties(concepts: Map<string, Concept>, systems: readonly CodeSystem[]): void {
  const meanings = new Map<string, string>();
  for (const { code, uri } of systems.flatMap((system) => listed(system.property))) {
    if (textOf(uri)?.startsWith(CONCEPT_PROPERTIES)) meanings.set(code, String(uri).slice(CONCEPT_PROPERTIES.length));
  }
  for (const concept of concepts.values()) {
    if (concept.properties.size === 0) continue;
    for (const [code, values] of concept.properties) {
      const meaning = meanings.get(code) ?? code;
      for (const value of values) {
        if (meaning === 'parent' || meaning === 'subsumedBy') link(concepts.get(value), concept);
        else if (meaning === 'child') link(concept, concepts.get(value));
        else applyStatus(concept, meaning, value);
      }
    }
  }
}

function applyStatus(concept: Concept, meaning: string, value: string): void {
  switch (meaning) {
    case 'notSelectable':
    case 'not-selectable':
    case 'abstract':
      concept.abstract = value === 'true';
      break;
    case 'inactive':
      concept.inactive ||= value === 'true';
      break;
    case 'status':
      concept.inactive ||= value === 'retired' || value === 'inactive';
      concept.deprecated ||= value === 'deprecated';
      break;
    case 'deprecated':
    case 'deprecationDate':
      concept.deprecated ||= value !== 'false';
  }
}

import { parseCanonical } from '../../../fhir/canonical.js';
import { findExtension } from '../../../fhir/element.js';
import { RELEASES } from '../../../fhir/release.js';
import { asJson, isJsonObject, type ElementDefinitionConstraint } from '../../../fhir/types.js';
import type { Guide } from '../../../guide/model.js';
import { structureLabels } from '../../../i18n/labels.js';
import { invariantLink } from '../../../playground/links.js';
import { playgroundHref } from '../artifact/facts.js';
import type { ElementModel } from './element.js';
import type { Named } from './links.js';
import type { ProfileModel } from './profile.js';
import type { View } from './views.js';

export interface BindingRow {
  id: string;
  strength?: string;
  valueSet: Named;
  version?: string;
  source?: string;
}

export interface ConstraintRow {
  key: string;
  grade: string;
  /** The ids of the elements that have the constraint, or a word if all elements or all extensions have it. */
  paths: string[] | 'elements' | 'extensions';
  human: string;
  expression?: string;
  playground?: string;
}

const EVERYWHERE = new Map<string, ConstraintRow['paths']>([
  ['ele-1', 'elements'],
  ['ext-1', 'extensions'],
]);
const byNumber = new Intl.Collator('en', { numeric: true });

function elementsIn(profile: ProfileModel, view: View): ElementModel[] {
  return profile.rows(view).flatMap(({ element }) => (element.definition.max === '0' ? [] : [element]));
}

export function bindingRows(profile: ProfileModel, view: View): BindingRow[] {
  return elementsIn(profile, view).flatMap(({ id, binding, stated }) => {
    if (!binding?.valueSet || !binding.canonical || (view === 'diff' && !stated?.binding)) return [];
    return [{ id, strength: binding.strength, valueSet: binding.valueSet, ...originOf(binding.canonical, profile) }];
  });
}

function originOf(canonical: string, { guide, language }: ProfileModel): Pick<BindingRow, 'version' | 'source'> {
  const t = structureLabels(language);
  const { definitions, metadata } = guide;
  const located = definitions.find(canonical, 'ValueSet');
  const version = parseCanonical(canonical).version ?? located?.entry.version;
  if (!located) return { version, source: t.unknownSource };
  const { name, version: edition } = located.source;
  if (name === metadata.packageId) return { version, source: t.thisGuide };
  if (name === RELEASES[definitions.release].corePackage) return { version, source: t.fhirStandard };
  return { version, source: edition ? `${name} v${edition.split('.', 2).join('.')}` : name };
}

export function constraintRows(profile: ProfileModel, view: View): ConstraintRow[] {
  const { artifact, structure, guide } = profile;
  const statedOnly = view === 'diff' || hidesInherited(guide);
  const rows = new Map<string, ConstraintRow>();
  for (const { id, definition, stated } of elementsIn(profile, view)) {
    for (const constraint of (statedOnly ? stated : definition)?.constraint ?? []) {
      const { key, human, expression } = constraint;
      // Two profiles may use one key for different rules.
      const identity = EVERYWHERE.has(key) ? key : `${key} ${expression}`;
      const row = rows.get(identity) ?? {
        key,
        human,
        expression,
        grade: gradeOf(constraint),
        paths: EVERYWHERE.get(key) ?? [],
        playground: expression && playgroundHref(artifact) && invariantLink(structure.url, definition.path, expression),
      };
      if (Array.isArray(row.paths)) row.paths.push(id);
      rows.set(identity, row);
    }
  }
  return [...rows.values()].sort((a, b) => byNumber.compare(a.key, b.key));
}

function gradeOf(constraint: ElementDefinitionConstraint): string {
  return findExtension(constraint, 'elementdefinition-bestpractice')?.valueBoolean
    ? 'best practice'
    : constraint.severity;
}

function hidesInherited({ implementationGuide }: Guide): boolean {
  return (implementationGuide.definition?.parameter ?? []).some((parameter) => {
    // A Coding from R5 on, and a code before.
    const { code, value } = asJson(parameter);
    return (isJsonObject(code) ? code.code : code) === 'show-inherited-invariants' && value === 'false';
  });
}

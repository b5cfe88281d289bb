import { CORE_STRUCTURE } from '../fhir/canonical.js';
import { choiceValue } from '../fhir/element.js';
import {
  asJson,
  type ElementDefinition,
  type ElementDefinitionBinding,
  type ElementDefinitionType,
  type Extension,
  type JsonObject,
} from '../fhir/types.js';
import { extensionsNamed } from './lineage.js';

type Constraint = NonNullable<ElementDefinition['constraint']>[number];

/** Fields that are not copied from the differential: they follow from the tree, or from the rules for slicing. */
const STRUCTURAL = new Set(['id', 'path', 'base', 'sliceName', 'slicing', 'contentReference']);
const CHOICES = ['fixed', 'pattern', 'minValue', 'maxValue', 'defaultValue'];
/** The extensions of which an element may have several, so that a stated one does not replace the inherited ones. */
const ADDING_UP = /\/(obligation|additional-binding|extension-ElementDefinition\.binding\.additional)$/;
const APPENDABLE = ['definition', 'comment', 'requirements', 'label'] as const;
const ACCUMULATING = ['alias', 'condition', 'code', 'example', 'mapping'] as const;

/** Merges a differential's element into the inherited one, without checks (elementdefinition.html#interpretation). */
export function mergeElement(inherited: ElementDefinition, stated: ElementDefinition): ElementDefinition {
  const merged = { ...inherited };
  overwrite(asJson(merged), asJson(stated));
  for (const field of APPENDABLE) {
    const text = stated[field];
    if (typeof text !== 'string' || !text.startsWith('...')) continue;
    const separator = field === 'label' ? ' ' : '\n\n';
    merged[field] = [inherited[field], text.slice(3).trim()].filter(Boolean).join(separator);
  }
  for (const field of ACCUMULATING) {
    const [before, added] = [asJson(inherited)[field], asJson(stated)[field]];
    if (!Array.isArray(before) || !Array.isArray(added)) continue;
    asJson(merged)[field] = union(before, added);
    // The extensions in `_field` go by position in the stated list, which the union has changed.
    delete asJson(merged)[`_${field}`];
  }
  if (stated.example) setList(merged, 'example', withoutSuppressed(merged.example ?? []));
  if (stated.mapping) setList(merged, 'mapping', withoutSuppressed(merged.mapping ?? []));
  if (stated.constraint) merged.constraint = addConstraints(inherited, stated);
  if (stated.extension) merged.extension = mergeExtensions(inherited.extension ?? [], stated.extension);
  if (stated.type) merged.type = stated.type.map((type) => mergeType(inherited.type ?? [], type));
  if (stated.binding) merged.binding = mergeBinding(inherited.binding, stated.binding);
  return merged;
}

/** The constraints of both elements. Two that share a key but state different rules are both kept. */
export function addConstraints(element: ElementDefinition, more: ElementDefinition): Constraint[] {
  const all = [...(element.constraint ?? [])];
  for (const added of more.constraint ?? []) {
    const at = all.findIndex((known) => isRestated(known, added));
    const known = all[at];
    if (!known) all.push(added);
    else if (added.severity === 'error' && known.severity !== 'error') all[at] = { ...known, severity: 'error' };
  }
  return all;
}

/** Some editors copy FHIR's own constraints into a differential, with the expression of an earlier release. */
function isRestated(known: Constraint, added: Constraint): boolean {
  if (known.key !== added.key) return false;
  if (added.expression === undefined || added.expression === known.expression) return true;
  return (
    Boolean(known.source?.startsWith(CORE_STRUCTURE)) && (added.human === known.human || added.source === known.source)
  );
}

export function union<T>(before: readonly T[], added: readonly T[]): T[] {
  return [...new Map([...before, ...added].map((item) => [JSON.stringify(item), item])).values()];
}

function overwrite(merged: JsonObject, stated: JsonObject): void {
  for (const prefix of CHOICES) {
    const replaced = choiceValue(stated, prefix) && choiceValue(merged, prefix);
    if (replaced) delete merged[replaced.key];
  }
  for (const [key, value] of Object.entries(stated)) {
    if (STRUCTURAL.has(key) || key === '__proto__' || value === undefined) continue;
    merged[key] = value;
    // A translation of the inherited text is not one of the new text.
    if (!(`_${key}` in stated)) delete merged[`_${key}`];
  }
}

function setList<K extends 'example' | 'mapping'>(
  element: ElementDefinition,
  key: K,
  list: ElementDefinition[K],
): void {
  if (list?.length) element[key] = list;
  else delete element[key];
}

/** An entry marked with `elementdefinition-suppress` takes away the inherited one that it repeats. */
function withoutSuppressed<T extends { extension?: Extension[]; label?: string }>(list: T[]): T[] {
  const content = ({ extension, ...rest }: T): string => JSON.stringify(Object.entries(rest).sort());
  const markers = list.filter((item) => extensionsNamed(item, 'elementdefinition-suppress').length > 0);
  if (markers.length === 0) return list;
  const suppressed = new Set(markers.map(content));
  const from = list.findIndex((item) => markers.includes(item) && item.label === '$all');
  return list.slice(from + 1).filter((item) => !suppressed.has(content(item)));
}

/** Obligations and additional bindings add up; any other extension replaces those with its URL. */
function mergeExtensions(inherited: Extension[], stated: Extension[]): Extension[] {
  const kept = inherited.filter((old) => ADDING_UP.test(old.url) || !stated.some(({ url }) => url === old.url));
  return union(kept, stated);
}

function mergeType(inherited: ElementDefinitionType[], stated: ElementDefinitionType): ElementDefinitionType {
  const before = inherited.find(({ code }) => code === stated.code);
  if (!before) return stated;
  const merged = { ...stated };
  if (before.extension) merged.extension = mergeExtensions(before.extension, stated.extension ?? []);
  return merged;
}

function mergeBinding(
  inherited: ElementDefinitionBinding | undefined,
  stated: ElementDefinitionBinding,
): ElementDefinitionBinding {
  if (!inherited) return stated;
  const { description, _description, extension, ...kept } = inherited;
  const merged = { ...kept, ...stated };
  // The other extensions describe the base's binding, but these limit which codes are valid.
  const limits = (extension ?? []).filter(({ url }) => ADDING_UP.test(url) || url.endsWith('-maxValueSet'));
  if (limits.length > 0) merged.extension = mergeExtensions(limits, stated.extension ?? []);
  if (inherited.additional && stated.additional) {
    const restated = new Set(stated.additional.map(({ purpose, valueSet }) => `${purpose} ${valueSet}`));
    const others = inherited.additional.filter(({ purpose, valueSet }) => !restated.has(`${purpose} ${valueSet}`));
    merged.additional = [...others, ...stated.additional];
  }
  return merged;
}

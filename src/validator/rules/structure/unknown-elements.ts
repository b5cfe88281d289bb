// An instance may have only the elements that its type defines: https://hl7.org/fhir/validation.html
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { releasesWithProperty } from '../../../fhir/other-releases.js';
import { closest } from '../../../fhir/suggest.js';
import type { Property, TypeInfo } from '../../../fhir/type-model.js';
import type { JsonValue } from '../../../fhir/types.js';
import { UNKNOWN_ELEMENT } from '../../../issues/rules/structure.js';
import { removal, renaming } from '../../fixes.js';
import type { Fix } from '../../../issues/issue.js';
import { isResourceType } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { aType, didYouMean, joined, quote, quoteList } from '../../../issues/wording.js';
import { choiceNamedBy, hasShapeOf, intendedProperty, successorOf } from './intended-element.js';

export function reportUnknownElements(parent: InstanceNode, keys: readonly string[], run: Run): void {
  const home = intendedParentOf(keys, parent, run);
  if (home) reportMisplaced(parent, keys, home, run);
  else for (const key of keys) reportUnknownElement(parent, key, run);
}

/** Reports a whole resource that stands where it should be referred to or wrapped, and says whether there is one. */
export function reportStrayResource(node: InstanceNode, run: Run): boolean {
  const { type, json, name } = node;
  const written = json?.resourceType;
  if (type.kind === 'resource' || typeof written !== 'string' || !isResourceType(written, run.definitions))
    return false;
  const isWrapper = type.properties.get('resource')?.type.kind === 'resource';
  if (type.name !== 'Reference' && !(isWrapper && json?.resource === undefined)) return false;
  const advice = isWrapper
    ? 'Put it in a `resource` property.'
    : 'Move it to `contained` and refer to it by `#id`, or refer to it by URL.';
  const message = `${quote(name)} is a whole ${quote(written)}, but must be ${aType(type.path)}. ${advice}`;
  const fixes: Fix[] = isWrapper
    ? [{ kind: 'set', title: 'Move into resource', value: { resource: json ?? {} }, pointer: node.pointer }]
    : [];
  run.report(UNKNOWN_ELEMENT.unknown, node, message, {
    pointer: [...node.pointer, 'resourceType'],
    about: 'resource',
    fixes,
  });
  run.faults.markUnreadable(node);
  return true;
}

/** The one absent child that has all these elements, as `coding` has `system` and `code`. */
function intendedParentOf(keys: readonly string[], parent: InstanceNode, { definitions }: Run): Property | undefined {
  const { type } = parent;
  const homes = [...type.properties.values()].filter(
    (home) =>
      !home.element.isChoice &&
      home.typeCode !== 'Extension' &&
      !parent.child(home.key) &&
      keys.every((key) => home.type.properties.has(key)),
  );
  if (homes.length !== 1) return undefined;
  const hasOtherCause = (key: string): boolean =>
    releasesWithProperty(type, key, definitions).length > 0 || choiceNamedBy(key, type) !== undefined;
  const isSlip = keys.length === 1 && closest(keys[0] ?? '', type.properties.keys()) !== undefined;
  return isSlip || keys.some(hasOtherCause) ? undefined : homes[0];
}

function reportMisplaced(parent: InstanceNode, keys: readonly string[], { key, element }: Property, run: Run): void {
  run.faults.markAttempted(parent, element.name);
  const entries = Object.entries(parent.json ?? {});
  const moved = Object.fromEntries(entries.filter(([name]) => keys.includes(name)));
  const value = {
    ...Object.fromEntries(entries.filter(([name]) => !keys.includes(name))),
    [key]: element.isArray ? [moved] : moved,
  };
  const fixes: Fix[] =
    parent.type.kind === 'resource' ? [] : [{ kind: 'set', title: `Move into ${key}`, value, pointer: parent.pointer }];
  const [verb, them] = keys.length > 1 ? ['are not elements', 'them'] : ['is not an element', 'it'];
  const message = `${quoteList(keys, 'and')} ${verb} of ${quote(parent.type.path)}, but of its ${quote(key)}. Move ${them} there.`;
  const pointer = [...parent.jsonPointer, keys[0] ?? ''];
  run.report(UNKNOWN_ELEMENT.unknown, parent, message, { pointer, part: 'name', about: element.name, fixes });
}

function reportUnknownElement(parent: InstanceNode, written: string, run: Run): void {
  const { type } = parent;
  const place = { pointer: [...parent.jsonPointer, written], part: 'name' } as const;
  if (isUndescribed(type)) {
    const message = `${quote(written)} was not checked, because the definition of ${quote(type.name)} lists no elements.`;
    return run.report(UNKNOWN_ELEMENT.undescribed, parent, message, place);
  }
  const prefix = written.startsWith('_') && type.kind !== 'primitive' ? '_' : '';
  const key = written.slice(prefix.length);
  const value = parent.json?.[written];
  const unused = [...type.properties.values()].filter((property) => parent.json?.[prefix + property.key] === undefined);
  const choice = choiceNamedBy(key, type);
  // A guide may define a type, even under a name that FHIR has or had.
  const isFhirType =
    type.structure.kind !== 'logical' && run.definitions.find(type.structure.url)?.source.origin === 'bundled';
  const elsewhere = isFhirType ? releasesWithProperty(type, key, run.definitions) : [];
  const suggestion =
    elsewhere.length > 0 ? (choice ? undefined : successorOf(key, unused)) : intendedProperty(key, value, unused);
  const meant = suggestion?.element ?? choice;
  if (meant) run.faults.markAttempted(parent, meant.name);

  const { release } = run.definitions;
  const found =
    elsewhere.length > 0
      ? `${quote(written)} is an element of ${quote(type.path)} in FHIR ${joined(elsewhere)}, but not in ${release}, which is used here. Is the resource written for another FHIR version?`
      : `${quote(written)} is not an element of ${quote(type.path)}${isFhirType ? ` in FHIR ${release}` : ''}.`;
  const fallback = elsewhere.length > 0 && !choice ? '' : adviceFor(key, value, type);
  const advice = suggestion ? didYouMean(prefix + suggestion.key) : fallback;
  const fixes = [removal(written)];
  if (suggestion) fixes.unshift(renaming(prefix + suggestion.key));
  const broken = elsewhere.length > 0 ? UNKNOWN_ELEMENT.otherRelease : UNKNOWN_ELEMENT.unknown;
  run.report(broken, parent, found + advice, { ...place, about: meant?.name ?? written, key: written, fixes });
}

function isUndescribed({ kind, structure, elements }: TypeInfo): boolean {
  if (kind !== 'resource' || structure.differential?.element?.length) return false;
  return [...elements.values()].every(({ definition }) => /^(Domain)?Resource\./.test(definition.base?.path ?? ''));
}

function adviceFor(key: string, value: JsonValue | undefined, type: TypeInfo): string {
  const choice = choiceNamedBy(key, type);
  if (choice) return ` Name the type, as in ${quoteList(choice.properties.map((property) => property.key))}.`;
  if (key === 'fhir_comments') return ' Comments left FHIR JSON after DSTU2; remove it.';
  if (key === 'resourceType') return ' Only a resource has one; remove it.';
  if (type.kind === 'primitive') return ' A primitive can hold only `id` and `extension`.';
  if (hasShapeOf(value, type)) return ` What it holds belongs directly in the ${quote(type.path)}; move that up.`;
  return type.elements.has('extension') ? ' Remove it, or put the data in an extension.' : ' Remove it.';
}

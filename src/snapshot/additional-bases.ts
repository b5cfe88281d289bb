// A profile must also meet each profile that the extension `structuredefinition-additionalBase` names.
import { choiceValue } from '../fhir/element.js';
import { valueIncludes } from '../fhir/pattern.js';
import { asJson, type ElementDefinition, type StructureDefinition } from '../fhir/types.js';
import { combineChanges, copiedChange, type Change } from './change.js';
import { readDifferential } from './differential.js';
import { quoted, type Generation } from './generation.js';
import { extensionTexts, lineage } from './lineage.js';
import { missingBase } from './missing-base.js';
import { BINDING_STRENGTHS } from './narrowing.js';
import { typeCodes } from './node.js';
import { agree, compareLimits, mergePatterns } from './stated-values.js';
import { checkHeader, wellFormedElements } from './well-formed.js';

/** The profile's own changes together with those of its additional bases. */
export function withAdditionalBases(own: Change, generation: Generation): Change {
  return additionalBases(generation).reduce((combined, base) => {
    const other = changesOf(base, own.name, generation);
    return combineChanges(narrowedBy(combined, other, generation), other);
  }, own);
}

/** Where both changes state a field of one element, the result has the stricter statement. */
function narrowedBy(own: Change, other: Change, generation: Generation): Change {
  const narrowEach = (changes: Change[], others: Change[]): Change[] =>
    changes.map((change) => {
      const twin = others.find(({ name, sliceName }) => name === change.name && sliceName === change.sliceName);
      return twin ? narrowedBy(change, twin, generation) : change;
    });
  const element = own.element && { ...own.element };
  if (element && other.element) {
    narrowLimits(element, other.element);
    for (const conflict of [narrowTypes(element, other.element), narrowValue(element, other.element)]) {
      if (conflict) generation.tolerate(own, 'wrong-base', `No value can meet an additional base too: ${conflict}.`);
    }
  }
  const [children, slices] = [narrowEach(own.children, other.children), narrowEach(own.slices, other.slices)];
  return { ...own, element, children, slices };
}

function narrowLimits(own: ElementDefinition, other: ElementDefinition): void {
  if (other.mustSupport) own.mustSupport = true;
  if (other.mustHaveValue) own.mustHaveValue = true;
  if ((other.maxLength ?? Infinity) < (own.maxLength ?? 0)) own.maxLength = other.maxLength;
  const strength = ({ binding }: ElementDefinition): number => BINDING_STRENGTHS.indexOf(binding?.strength ?? '');
  if (strength(other) > strength(own)) own.binding = other.binding;
  for (const [name, side] of Object.entries({ minValue: -1, maxValue: 1 })) {
    const [mine, theirs] = [choiceValue(own, name), choiceValue(other, name)];
    if (mine && theirs && compareLimits(mine, theirs, side) * side > 0) delete asJson(own)[mine.key];
  }
}

/** Keeps the types that both allow. Returns the conflict if there is none. */
function narrowTypes(own: ElementDefinition, other: ElementDefinition): string | undefined {
  if (!own.type || !other.type) return undefined;
  const common = own.type.flatMap((type) => {
    const twin = other.type?.find(({ code }) => code === type.code);
    return twin ? [{ ...twin, ...type }] : [];
  });
  if (common.length > 0) own.type = common;
  // Outside a choice, one of the two may be an abstract type that the other derives from.
  else if (own.path.endsWith('[x]')) return `it allows only ${quoted(typeCodes(other))}`;
  return undefined;
}

/** Joins the fixed values and patterns of both. Returns the conflict if they disagree. */
function narrowValue(own: ElementDefinition, other: ElementDefinition): string | undefined {
  const [ownFixed, otherFixed] = [choiceValue(own, 'fixed'), choiceValue(other, 'fixed')];
  const [mine, theirs] = [ownFixed ?? choiceValue(own, 'pattern'), otherFixed ?? choiceValue(other, 'pattern')];
  if (!mine || !theirs) return undefined;
  const isMet =
    agree(mine.value, theirs.value) &&
    (!ownFixed || valueIncludes(mine.value, theirs.value)) &&
    (!otherFixed || valueIncludes(theirs.value, mine.value));
  if (!isMet) return `it has \`${theirs.key}\` \`${JSON.stringify(theirs.value)}\``;
  if (!ownFixed && !otherFixed) asJson(own)[mine.key] = mergePatterns(theirs.value, mine.value);
  return undefined;
}

/** The profiles whose rules `additionalBase` brings in, leaving out those that the base already has. */
function additionalBases(generation: Generation): StructureDefinition[] {
  const { structure, find } = generation;
  const covered = new Set(lineage(structure, find));
  const found: StructureDefinition[] = [];
  const pending = new Set(extensionTexts(structure, 'structuredefinition-additionalBase'));
  for (const canonical of pending) {
    const additional = find(canonical);
    if (!additional) throw generation.fault({}, 'missing-base', missingBase(canonical, generation));
    if (additional.type !== structure.type) {
      const reason = `Its additional base \`${canonical}\` is for \`${additional.type}\`, not \`${structure.type}\`.`;
      throw generation.fault({}, 'wrong-base', reason);
    }
    for (const profile of lineage(additional, find).filter((at) => !covered.has(at))) {
      covered.add(profile);
      found.push(profile);
      for (const next of extensionTexts(profile, 'structuredefinition-additionalBase')) pending.add(next);
    }
  }
  return found;
}

function changesOf(other: StructureDefinition, rootName: string, generation: Generation): Change {
  const reading = generation.of(other);
  checkHeader(reading);
  const change = readDifferential(wellFormedElements('differential', reading), rootName, reading);
  for (const error of reading.skipped) generation.skipped.add(error);
  return copiedChange(change, { index: undefined });
}

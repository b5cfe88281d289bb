// A profile may only narrow its base: https://hl7.org/fhir/profiling.html, "Limitations of Use".
// Each check reports what a differential's element widens or contradicts, and takes that out of the element.
import { canonicalIn, choiceValue, findExtension, maxOf } from '../fhir/element.js';
import { valueIncludes } from '../fhir/pattern.js';
import { asJson, type ElementDefinition } from '../fhir/types.js';
import { quoted, type DifferentialPlace, type Generation } from './generation.js';
import { isObligationProfile } from './obligations.js';
import { agree, compareLimits, mergePatterns } from './stated-values.js';

/** What an element is to the differential: the rules for what may change differ. */
export type Role = 'root' | 'element' | 'new-slice';

export interface Narrowing {
  base: ElementDefinition;
  /** A copy of the differential's element, which the checks change. */
  stated: ElementDefinition;
  place: DifferentialPlace;
  role: Role;
  ofExtension: boolean;
  generation: Generation;
}

/** From the weakest to the strongest. */
export const BINDING_STRENGTHS = ['example', 'preferred', 'extensible', 'required'];

/** The limits that extensions state, and whether each is a lower (-1) or an upper (1) one. */
export const LIMIT_EXTENSIONS = { minLength: -1, maxDecimalPlaces: 1, maxSize: 1 };

export function keepOnlyNarrowing(narrowing: Narrowing): void {
  checkCardinality(narrowing);
  checkFlags(narrowing);
  checkBinding(narrowing);
  checkFixedValue(narrowing);
  checkLimits(narrowing);
  checkConstraints(narrowing);
}

/** profiling.html#cardinality. A new slice may have fewer items than the element that it slices. */
function checkCardinality({ base, stated, place, role, generation }: Narrowing): void {
  const widens = (bound: string): string =>
    `The ${bound} widens the base's cardinality \`${base.min}..${base.max}\`. A profile can only narrow it.`;
  if (stated.max !== undefined && maxOf(stated.max) > maxOf(base.max)) {
    generation.skip(place, 'cardinality', widens(`maximum \`${stated.max}\``));
    delete stated.max;
  }
  if (stated.min === undefined || stated.min >= (base.min ?? 0) || role === 'new-slice') return;
  // HL7's tools let this pass on a slice, so published guides have it.
  generation[base.sliceName === undefined ? 'skip' : 'note'](place, 'cardinality', widens(`minimum \`${stated.min}\``));
  delete stated.min;
}

/** profiling.html#mustsupport, and conformance-rules.html#isModifier. */
function checkFlags({ base, stated, place, role, ofExtension, generation }: Narrowing): void {
  if (base.mustSupport && stated.mustSupport === false && role !== 'new-slice') {
    generation.note(place, 'flag', 'It is must-support in the base, so `mustSupport` cannot be false. Leave it out.');
    delete stated.mustSupport;
  }
  if (base.mustHaveValue && stated.mustHaveValue === false) {
    generation.note(place, 'flag', 'It must have a value in the base, so `mustHaveValue` cannot be false.');
    delete stated.mustHaveValue;
  }
  // A new extension slice starts from the extension's definition, which leaves these flags open.
  const isNewExtension = ofExtension && role === 'new-slice';
  const changes = (flag: 'isSummary' | 'isModifier'): boolean =>
    !isNewExtension && base[flag] !== undefined && stated[flag] !== undefined && base[flag] !== stated[flag];
  if (changes('isSummary')) {
    generation.note(place, 'flag', `A profile cannot change \`isSummary\`, which is ${base.isSummary} in the base.`);
    delete stated.isSummary;
  }
  // Only an extension's definition may declare a new modifier.
  const isRefused = changes('isModifier') && (base.isModifier || !ofExtension);
  if (isRefused) {
    const reason = `A profile cannot change \`isModifier\`, which is ${base.isModifier} in the base.`;
    generation.tolerate(place, 'flag', reason);
  }
  if (isRefused || !ofExtension) {
    delete stated.isModifier;
    delete stated.isModifierReason;
  }
}

/** profiling.html#binding-strength. */
function checkBinding({ base: { binding: inherited }, stated, place, role, generation }: Narrowing): void {
  if (!inherited || !stated.binding) return;
  const { strength = inherited.strength, valueSet } = stated.binding;
  const reason = `The binding is \`${inherited.strength}\` in the base and cannot be weakened to \`${strength}\`.`;
  const isWeaker = BINDING_STRENGTHS.indexOf(strength) < BINDING_STRENGTHS.indexOf(inherited.strength);
  const [allowed, maximum] = [inherited, stated.binding].map((one) =>
    canonicalIn(findExtension(one, 'elementdefinition-maxValueSet')),
  );
  if (typeof allowed === 'string' && typeof maximum === 'string' && maximum !== allowed) {
    generation.rebindings.push({ place, valueSet: maximum, allowed });
  }
  if (inherited.strength !== 'required') {
    // The sliced element's binding still holds in a new slice. An obligation profile states a binding only to carry
    // additional ones, and has to give it some strength.
    const isHarmless = role === 'new-slice' || (!valueSet && isObligationProfile(generation.structure));
    if (isWeaker && !isHarmless) generation.tolerate(place, 'binding', reason);
  } else if (isWeaker) {
    generation.note(place, 'binding', reason);
    delete stated.binding;
  } else if (valueSet && inherited.valueSet && valueSet !== inherited.valueSet) {
    generation.rebindings.push({ place, valueSet, allowed: inherited.valueSet });
  }
}

/** The definitions of ElementDefinition.fixed[x] and pattern[x]. */
function checkFixedValue({ base, stated, place, role, generation }: Narrowing): void {
  const [fixed, pattern] = [choiceValue(base, 'fixed'), choiceValue(base, 'pattern')];
  const ownFixed = choiceValue(stated, 'fixed');
  const [inherited, own] = [fixed ?? pattern, ownFixed ?? choiceValue(stated, 'pattern')];
  const { strength, valueSet } = base.binding ?? {};
  if (own && valueSet && strength === 'required') generation.boundValues.push({ place, stated: own, valueSet });
  if (!inherited || !own) return;
  const [before, after] = [inherited.value, own.value];
  const isCombinable = !fixed && !ownFixed && agree(before, after);
  if (isCombinable) asJson(stated)[own.key] = mergePatterns(before, after);
  const isKept = fixed
    ? valueIncludes(before, after) && (!ownFixed || valueIncludes(after, before))
    : valueIncludes(after, before);
  // The sliced element's pattern holds for every item, so a new slice need not repeat it.
  if (isKept || (isCombinable && role === 'new-slice')) return;
  const reason = `The base has \`${inherited.key}\` \`${JSON.stringify(before)}\`, which a profile must keep, but \`${own.key}\` is \`${JSON.stringify(after)}\`.`;
  generation.tolerate(place, 'fixed-value', reason);
}

function checkLimits({ base, stated, place, generation }: Narrowing): void {
  const refuse = (name: string, own: unknown, inherited: unknown): void => {
    const reason = `Its \`${name}\` of \`${JSON.stringify(own)}\` allows more than the base's \`${JSON.stringify(inherited)}\`. A profile can only narrow it.`;
    generation.tolerate(place, 'limit', reason);
  };
  if ((stated.maxLength ?? 0) > (base.maxLength ?? Infinity)) {
    refuse('maxLength', stated.maxLength, base.maxLength);
    delete stated.maxLength;
  }
  for (const [name, side] of Object.entries({ minValue: -1, maxValue: 1 })) {
    const [own, inherited] = [choiceValue(stated, name), choiceValue(base, name)];
    if (!own || !inherited || !(compareLimits(own, inherited, side) * side > 0)) continue;
    refuse(own.key, own.value, inherited.value);
    delete asJson(stated)[own.key];
  }
  const [least, most] = ['minValue', 'maxValue'].map((name) => choiceValue(stated, name) ?? choiceValue(base, name));
  const statesOne = choiceValue(stated, 'minValue') ?? choiceValue(stated, 'maxValue');
  if (statesOne && least && most && compareLimits(least, most) > 0) {
    generation.tolerate(place, 'limit', `Its \`${least.key}\` is above its \`${most.key}\`, so no value is valid.`);
  }
  for (const [name, side] of Object.entries(LIMIT_EXTENSIONS)) {
    const extensions = [findExtension(stated, name), findExtension(base, name)];
    const [own, inherited] = extensions.map((extension) => extension && choiceValue(extension, 'value'));
    if (!own || !inherited || !(compareLimits(own, inherited) * side > 0)) continue;
    refuse(name, own.value, inherited.value);
    stated.extension = stated.extension?.filter((extension) => extension !== extensions[0]);
  }
  const added = stated.valueAlternatives?.filter((url) => base.valueAlternatives?.includes(url) === false);
  if (added?.length) {
    generation.tolerate(place, 'limit', `The base does not have ${quoted(added)} among its \`valueAlternatives\`.`);
    delete stated.valueAlternatives;
  }
}

function checkConstraints({ base, stated, place, generation }: Narrowing): void {
  for (const { key, severity } of stated.constraint ?? []) {
    if (severity !== 'warning' || !base.constraint?.some((rule) => rule.key === key && rule.severity === 'error'))
      continue;
    generation.tolerate(
      place,
      'constraint',
      `The constraint \`${key}\` is an error in the base and cannot become a warning.`,
    );
  }
}

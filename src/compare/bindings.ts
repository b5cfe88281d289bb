// https://hl7.org/fhir/terminologies.html#strength: only required and extensible bindings limit the codes.
import { withoutVersion } from '../fhir/canonical.js';
import type { ElementDefinitionBinding } from '../fhir/types.js';
import { BINDING_STRENGTHS } from '../snapshot/narrowing.js';
import { termsOf, type BindingTerm } from '../validator/rules/terminology/binding-terms.js';
import {
  both,
  changeOf,
  compatible,
  forBoth,
  impactOf,
  paired,
  wordingChanged,
  type Change,
  type Impact,
  type Pair,
} from './change.js';
import type { Sides } from './sides.js';
import { codesChanged } from './terminology.js';

type Binding = ElementDefinitionBinding | undefined;

export function compareBindings(bindings: Pair<Binding>, sides: Sides): Change[] {
  const { before, after } = bindings;
  const force = both(bindings, (binding) => Math.max(0, BINDING_STRENGTHS.indexOf(binding?.strength ?? '') - 1));
  const strength =
    force.before + force.after > 0
      ? impactOf(force.after > force.before, force.after < force.before)
      : compatible('advisory');
  const valueSets = both(bindings, (binding) => binding?.valueSet);
  const changes = [
    ...changeOf('binding', before?.strength, after?.strength, strength),
    ...compareBoundValueSets(valueSets, sides, force.before > 0 && force.after > 0 ? undefined : strength),
    ...compareAdditional(both(bindings, additionalOf), sides),
  ];
  const rest = both(bindings, (binding) => ({
    binding: [binding?.description, binding?.additional, binding?.extension].filter(Boolean),
  }));
  return changes.length > 0 ? changes : wordingChanged(rest, ['binding']);
}

function compareAdditional(terms: Pair<BindingTerm[]>, sides: Sides): Change[] {
  const kindOf = ({ strength, usage, any }: BindingTerm): string => JSON.stringify([strength, usage, any]);
  return paired(terms, (term) => kindOf(term) + withoutVersion(term.valueSet), kindOf).flatMap(({ before, after }) => {
    let impact = before && after ? undefined : impactOf(!before, !after);
    if ((after ?? before)?.strength === 'preferred') impact = compatible('advisory');
    const changes = compareBoundValueSets({ before: before?.valueSet, after: after?.valueSet }, sides, impact);
    return changes.map((change): Change => ({ ...change, property: 'additionalBinding' }));
  });
}

/** `impact` is given where it does not depend on the codes. */
function compareBoundValueSets(
  valueSets: Pair<string | undefined>,
  sides: Sides,
  impact: Impact | undefined,
): Change[] {
  const { before, after } = valueSets;
  if (!before || !after) return changeOf('valueSet', before, after, impact ?? impactOf(!before, !after));
  if (withoutVersion(before) !== withoutVersion(after)) {
    return changeOf('valueSet', before, after, impact ?? impactOfCodes({ before, after }, sides));
  }
  // The guide's own value sets are compared on their own. Another's may have changed with a dependency.
  if (impact || (sides.before.ownUrls.has(withoutVersion(before)) && sides.after.ownUrls.has(withoutVersion(after))))
    return [];
  const used = both({ before, after }, (canonical, side) => {
    const version = sides[side].definitions.find(canonical, 'ValueSet')?.entry.version;
    return version ? `${withoutVersion(canonical)}|${version}` : canonical;
  });
  return used.before === used.after
    ? []
    : changeOf('valueSet', used.before, used.after, impactOfCodes({ before, after }, sides));
}

function impactOfCodes(valueSets: Pair<string>, sides: Sides): Impact {
  const { removed, added, isComplete } = codesChanged(valueSets, sides);
  const [isNarrower, isWider] = [removed.length > 0, added.length > 0];
  return isComplete || (isNarrower && isWider) ? impactOf(isNarrower, isWider) : forBoth('unlisted');
}

/** The maximum and additional bindings, without those that only inform. */
function additionalOf(binding: Binding): BindingTerm[] {
  return binding ? termsOf({ ...binding, valueSet: undefined }) : [];
}

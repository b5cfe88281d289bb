// https://hl7.org/fhir/terminologies.html#strength: only required and extensible bindings limit the codes.
import { withoutVersion } from '../fhir/canonical.js';
import { canonicalIn, findExtension } from '../fhir/element.js';
import type { ElementDefinitionBinding } from '../fhir/types.js';
import { extensionsNamed } from '../snapshot/lineage.js';
import { BINDING_STRENGTHS } from '../snapshot/narrowing.js';
import { CONFORMANCE_PURPOSES } from '../snapshot/obligations.js';
import {
  both,
  changeOf,
  compatible,
  forBoth,
  impactOf,
  paired,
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
  return [
    ...changeOf('binding', before?.strength, after?.strength, strength),
    ...compareBoundValueSets(valueSets, sides, force.before > 0 && force.after > 0 ? undefined : strength),
    ...paired(
      both(bindings, additionalOf),
      (one) => `${one.purpose} ${withoutVersion(one.valueSet)}`,
      (one) => one.purpose,
    ).flatMap((pair) => {
      const purpose = (pair.after ?? pair.before)?.purpose ?? '';
      let impact = pair.before && pair.after ? undefined : impactOf(!pair.before, !pair.after);
      if (!CONFORMANCE_PURPOSES.includes(purpose)) impact = compatible('advisory');
      const changes = compareBoundValueSets(
        { before: pair.before?.valueSet, after: pair.after?.valueSet },
        sides,
        impact,
      );
      return changes.map((change): Change => ({ ...change, property: 'additionalBinding' }));
    }),
  ];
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

/** R5's `additional`, and the extensions that stand for it in earlier releases. */
function additionalOf(binding: Binding): { purpose: string; valueSet: string }[] {
  const extended = extensionsNamed(binding, 'additional-binding').map(({ extension = [] }) => ({
    purpose: extension.find(({ url }) => url === 'purpose')?.valueCode,
    valueSet: canonicalIn(extension.find(({ url }) => url === 'valueSet')),
  }));
  const maximum = {
    purpose: 'maximum',
    valueSet: canonicalIn(findExtension(binding, 'elementdefinition-maxValueSet')),
  };
  return [...(binding?.additional ?? []), ...extended, maximum].flatMap(({ purpose, valueSet }) =>
    typeof purpose === 'string' && typeof valueSet === 'string' ? [{ purpose, valueSet }] : [],
  );
}

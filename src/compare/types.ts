import { CORE_STRUCTURE, typeUrl } from '../fhir/canonical.js';
import { fhirTypeOf } from '../fhir/element.js';
import type { ElementDefinitionType } from '../fhir/types.js';
import { extensionsNamed, impliesOneOf } from '../snapshot/lineage.js';
import { both, changeOf, forBoth, forReceivers, impactOf, membersChanged, paired } from './change.js';
import type { Change, Pair, Property } from './change.js';
import { unversioned, type Side, type Sides } from './sides.js';

/** Compares the types that an element or a parameter allows, and what each of them demands. */
export function compareTypes(types: Pair<readonly ElementDefinitionType[]>, sides: Sides): Change[] {
  // An element without types is a root, or takes its content from another element.
  if (types.before.length === 0 || types.after.length === 0) return [];
  const codes = both(types, (list) => [...new Set(list.map(fhirTypeOf))].sort());
  const isAllowed = (code: string, allowed: string[], { definitions: { model } }: Side): boolean =>
    allowed.some((other) => other === code || (model.type(other)?.structure.abstract && model.type(code)?.isA(other)));
  return [
    ...compareAlternatives('type', codes, sides, isAllowed),
    ...paired(types, fhirTypeOf).flatMap(({ before, after }) =>
      before && after ? compareType({ before, after }, sides) : [],
    ),
    ...membersChanged(
      'mustSupport',
      both(types, supportedIn),
      forReceivers('supportDropped'),
      forBoth('supportRequired'),
    ),
  ];
}

function compareType(types: Pair<ElementDefinitionType>, sides: Sides): Change[] {
  const conforms = (url: string, allowed: string[], { definitions }: Side): boolean =>
    allowed.includes(typeUrl('Resource')) || impliesOneOf(url, allowed, (one) => definitions.structure(one)) === true;
  const isMode = (mode: string, allowed: string[]): boolean =>
    allowed.includes(mode) || (mode === 'bundled' && allowed.includes('referenced'));
  const versioning = both(types, ({ versioning = 'either' }) => (versioning === 'either' ? [] : [versioning]));
  return [
    ...compareAlternatives(
      'profile',
      both(types, ({ profile }) => unversioned(profile)),
      sides,
      conforms,
    ),
    ...compareAlternatives(
      'target',
      both(types, ({ targetProfile }) => unversioned(targetProfile)),
      sides,
      conforms,
    ),
    ...compareAlternatives(
      'reference',
      both(types, ({ aggregation = [] }) => aggregation.toSorted()),
      sides,
      isMode,
    ),
    ...compareAlternatives('reference', versioning, sides, isMode),
  ];
}

/** For a list of which a value must meet one. An empty list allows anything. */
function compareAlternatives(
  property: Property,
  { before, after }: Pair<string[]>,
  sides: Sides,
  isAllowed: (item: string, allowed: string[], side: Side) => boolean,
): Change[] {
  const exceeds = (list: string[], allowed: string[], side: Side): boolean =>
    allowed.length > 0 &&
    (list.length > 0 ? list : [typeUrl('Resource')]).some((item) => !isAllowed(item, allowed, side));
  const names = both({ before, after }, (list) => list.map((item) => item.replace(CORE_STRUCTURE, '')));
  return changeOf(
    property,
    names.before,
    names.after,
    impactOf(exceeds(before, after, sides.before), exceeds(after, before, sides.after)),
  );
}

/** The types and targets that are marked as must-support one by one. */
function supportedIn(types: readonly ElementDefinitionType[]): string[] {
  const isMarked = (holder: Parameters<typeof extensionsNamed>[0] | null): boolean =>
    extensionsNamed(holder ?? undefined, 'elementdefinition-type-must-support').some(
      ({ valueBoolean }) => valueBoolean,
    );
  return types.flatMap((type) => [
    ...(isMarked(type) ? [fhirTypeOf(type)] : []),
    ...unversioned(type.targetProfile?.filter((_, index) => isMarked(type._targetProfile?.[index]))),
  ]);
}

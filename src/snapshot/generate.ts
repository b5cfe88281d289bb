import type { Definitions } from '../fhir/definitions.js';
import { upgradeStu3 } from '../fhir/stu3.js';
import type { TypeInfo } from '../fhir/type-model.js';
import { asJson, isResource, type Resource, type StructureDefinition } from '../fhir/types.js';
import { cloneJson } from '../formats/exact-number.js';
import { Terminology } from '../terminology/terminology.js';
import type { Built } from './build.js';
import { bindingFault } from './contradictions.js';
import { keepDecimals } from './decimals.js';
import { SnapshotError } from './error.js';
import { quoted, type DifferentialPlace } from './generation.js';
import { codesOutside } from './rebinding.js';
import { buildAfresh, buildOnce } from './resolve.js';
import { asStu3Element } from './stu3-shape.js';

export { SnapshotError } from './error.js';

/**
 * A copy of a StructureDefinition with the snapshot that its differential gives, in the shape of its own FHIR release.
 * A snapshot that it came with is discarded. Throws SnapshotError if the differential is malformed, or widens or
 * contradicts its base.
 */
export function generateSnapshot(profile: Resource, definitions: Definitions): StructureDefinition {
  if (!isResource(profile) || profile.resourceType !== 'StructureDefinition') {
    const reason = 'Only a StructureDefinition has a snapshot.';
    const name = isResource(profile) ? profile.resourceType : 'something that is not a resource';
    throw new SnapshotError({ profile: name, fault: 'malformed', reason });
  }
  const structure = profile as unknown as StructureDefinition;
  const built = buildAfresh(definitions.release === 'STU3' ? upgradeStu3(structure) : structure, definitions);
  const fault =
    built.skipped[0] ?? built.faults[0] ?? built.tolerated[0] ?? bindingFaults(built, definitions).next().value;
  if (fault) throw fault;
  // The caller is free to change the result, so it must share no objects with the loaded definitions.
  return cloneJson(published(structure, built, definitions));
}

/**
 * The snapshot for a guide's pages and package. Unlike `generateSnapshot`, it accepts faults that cost no rule, which
 * the guide's QA reports. The result is cached, so neither it nor the profile may be changed.
 */
export function publishedSnapshot(profile: StructureDefinition, definitions: Definitions): StructureDefinition {
  const built = buildOnce(definitions.normalise(profile), definitions);
  // A snapshot that lacked some of the profile's rules would pass for complete wherever it was published.
  if (built.skipped[0]) throw built.skipped[0];
  return published(profile, built, definitions);
}

/** What widens or contradicts one of the base's bindings. */
function* bindingFaults(built: Built, definitions: Definitions): Generator<SnapshotError, undefined> {
  const terminology = new Terminology(definitions);
  const fault = ({ id, index }: DifferentialPlace, reason: string): SnapshotError =>
    new SnapshotError({ profile: built.structure.url, fault: 'binding', reason, elementId: id, index });
  for (const { place, valueSet, allowed } of built.rebindings) {
    const outside = codesOutside(valueSet, allowed, terminology);
    if (outside.length === 0) continue;
    const reason = `\`${valueSet}\` has codes that the base's binding to \`${allowed}\` does not allow, such as ${quoted(outside.slice(0, 3))}. A profile can only remove codes.`;
    yield fault(place, reason);
  }
  for (const bound of built.boundValues) {
    const reason = bindingFault(bound, terminology);
    if (reason) yield fault(bound.place, reason);
  }
}

function published(profile: StructureDefinition, built: Built, definitions: Definitions): StructureDefinition {
  const { mapping, snapshot } = built.structure;
  const elementType = definitions.model.type('ElementDefinition');
  const element = (snapshot?.element ?? []).map((own) => {
    const copy = inOrder(definitions.release === 'STU3' ? asStu3Element(own) : own, elementType);
    keepDecimals(copy, () => [own]);
    return copy;
  });
  const structure = { ...profile, ...(mapping && { mapping }), snapshot: { element } };
  return inOrder(structure, definitions.model.type('StructureDefinition'));
}

/** Returns a copy with its properties in the specification's order, which readers of the JSON expect. */
function inOrder<T extends object>(value: T, type: TypeInfo | undefined): T {
  const rank = (key: string): number =>
    key === 'resourceType'
      ? -1
      : (type?.properties.get(key.replace(/^_/, ''))?.element.order ?? Number.MAX_SAFE_INTEGER);
  const entries = Object.entries(asJson(value)).map((entry) => ({ entry, rank: rank(entry[0]) }));
  return Object.fromEntries(entries.sort((a, b) => a.rank - b.rank).map(({ entry }) => entry)) as T;
}

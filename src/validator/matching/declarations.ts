// Which of the loaded sources are the guide, which are its dependencies, and which profiles the guide declares.
import { withoutVersion } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import { objectsOf, textsOf } from '../../fhir/loose-json.js';
import { isSamePackage } from '../../fhir/package-name.js';
import type { DefinitionSource } from '../../fhir/source.js';
import { asJson, isJsonObject, type JsonObject, type JsonValue } from '../../fhir/types.js';

export interface Declarations {
  /** For each source that is not bundled, how many steps of dependency lie between the guide and it. */
  distances: Map<DefinitionSource, number>;
  /** The URLs of the profiles that the guide's CapabilityStatements name. */
  declared: Set<string>;
}

export function readDeclarations(definitions: Definitions): Declarations {
  const distances = distancesOf(definitions.sources.filter(({ origin }) => origin !== 'bundled'));
  const statements = definitions
    .list('CapabilityStatement')
    .filter(({ source }) => distances.get(source) === 0)
    .map((located) => asJson(definitions.read(located)));
  return { distances, declared: new Set(statements.flatMap(profilesNamedBy).map(withoutVersion)) };
}

/** The guide is whichever source no other depends on, so the order in which the sources were given does not matter. */
function distancesOf(sources: DefinitionSource[]): Map<DefinitionSource, number> {
  const needs = (source: DefinitionSource, other: DefinitionSource): boolean =>
    source !== other &&
    (source.dependencies ?? []).some(({ packageId }) => isSamePackage(packageId, other.packageId ?? other.name));
  const distances = new Map<DefinitionSource, number>();
  for (let rest = sources, distance = 0; rest.length > 0; distance++) {
    const needed = rest.filter((each) => rest.some((other) => needs(other, each)));
    for (const source of rest) distances.set(source, distance);
    // Sources that depend on one another in a circle stay at one distance.
    rest = needed.length < rest.length ? needed : [];
  }
  return distances;
}

/** See `CapabilityStatement.rest.resource.profile` and `.supportedProfile`. STU3 lists the latter at the top. */
function profilesNamedBy(statement: JsonObject): string[] {
  const resources = objectsOf(statement.rest).flatMap(({ resource }) => objectsOf(resource));
  const holders = [statement, ...resources, ...objectsOf(statement.document)];
  const named = holders.flatMap(({ profile, supportedProfile }) => [profile, supportedProfile].flat());
  return named.flatMap((value: JsonValue | undefined) => textsOf(isJsonObject(value) ? value.reference : value));
}

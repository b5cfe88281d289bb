import { sha1 } from '@noble/hashes/legacy.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import type { ValueSetComposeInclude } from 'fhir/r5.js';
import { listed, textOf } from '../fhir/loose-json.js';
import type { CodeSystem, ValueSet } from '../fhir/types.js';
import { externalGap } from './external-systems.js';
import type { AskedValueSet } from './questions.js';
import type { ValueSetEdition } from './value-set.js';

/** What a server needs in order to work out a value set: its rules, and the local definitions that they name. */
export function askedValueSet(edition: ValueSetEdition): AskedValueSet {
  const url = textOf(edition.resource.url) ?? `#${textOf(edition.resource.id) ?? ''}`;
  if (!edition.isDefinedHere) return { url, dependencies: [] };
  const editions = [...withImports(edition)].filter(({ isDefinedHere }) => isDefinedHere);
  const systems = editions
    .flatMap(({ sets }) => sets)
    .flatMap((set) => (set.system === undefined ? [] : set.editions(set.system)[0]))
    .filter(({ url: system, source }) => source?.origin !== 'bundled' && !externalGap(system))
    .flatMap(({ resource }) => resource ?? []);
  const valueSets = editions.map(({ resource }) => rulesOf(resource));
  const rules = JSON.stringify(valueSets.map(({ compose }) => compose));
  return {
    url,
    digest: bytesToHex(sha1(utf8ToBytes(rules))).slice(0, 12),
    definition: valueSets[0],
    dependencies: [...valueSets.slice(1), ...[...new Set(systems)].map(conceptsOf)],
  };
}

/** A value set and all that it imports, directly or not. */
export function withImports(start: ValueSetEdition): Set<ValueSetEdition> {
  const found = new Set([start]);
  for (const { sets } of found) {
    for (const { edition } of sets.flatMap(({ imports }) => imports)) found.add(edition);
  }
  return found;
}

/** Only what decides membership, in a fixed order, so that a new description or display leaves the digest as it is. */
function rulesOf({ url, version, compose }: ValueSet): ValueSet {
  const rules = (sets: ValueSetComposeInclude[] | undefined): ValueSetComposeInclude[] =>
    listed(sets).map(({ system, version: pinned, concept, filter, valueSet }) => ({
      system,
      version: pinned,
      concept: concept && listed(concept).map(({ code }) => ({ code })),
      filter: filter && listed(filter).map(({ property, op, value }) => ({ property, op, value })),
      valueSet,
    }));
  const { lockedDate, inactive, include, exclude } = compose ?? {};
  return {
    resourceType: 'ValueSet',
    url,
    version,
    status: 'active',
    compose: { lockedDate, inactive, include: rules(include), exclude: exclude && rules(exclude) },
  };
}

function conceptsOf(system: CodeSystem): CodeSystem {
  const { url, version, content, caseSensitive, hierarchyMeaning, property, filter, concept } = system;
  const identity = { resourceType: 'CodeSystem', url, version, status: 'active' } as const;
  return { ...identity, caseSensitive, hierarchyMeaning, content, filter, property, concept };
}

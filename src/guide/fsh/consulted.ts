import type { Definitions, Located } from '../../fhir/definitions.js';
import type { Resource } from '../../fhir/types.js';
import { hashOf } from '../cache/memo.js';
import { trySnapshot, isStructure } from '../artifacts/snapshots.js';
import type { Compilation } from './compilation.js';

/** A definition as SUSHI needs it: a profile must have its snapshot and its FHIR version. */
export function forSushi({ source, entry }: Located, definitions: Definitions): Resource {
  const resource = definitions.read({ source, entry });
  if (!isStructure(resource)) return resource;
  const complete = resource.snapshot ? resource : trySnapshot(resource, definitions);
  return { fhirVersion: definitions.fhirVersion, ...(complete instanceof Error ? resource : complete) } as Resource;
}

export function consultation(located: Located, definitions: Definitions): Compilation['consulted'][number] {
  const { source, entry } = located;
  const hash = hashOf([JSON.stringify(forSushi(located, definitions))]);
  return [definitions.sources.indexOf(source), source.entries.indexOf(entry), hash];
}

/** Whether a cached result is still valid: every definition that SUSHI read is unchanged. Others may change freely. */
export function isCurrent({ consulted }: Pick<Compilation, 'consulted'>, definitions: Definitions): boolean {
  return consulted.every(([sourceIndex, entryIndex, hash]) => {
    const source = definitions.sources[sourceIndex];
    const entry = source?.entries[entryIndex];
    return source && entry && consultation({ source, entry }, definitions)[2] === hash;
  });
}

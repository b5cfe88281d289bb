import type { DefinitionGaps, Definitions } from '../../src/fhir/definitions.js';
import type { FhirRelease } from '../../src/fhir/release.js';
import { memorySource } from '../../src/fhir/source.js';
import type { ElementDefinition, Resource } from '../../src/fhir/types.js';
import { bundledDefinitions } from '../../src/packages/bundled.js';
import { generateSnapshot, SnapshotError } from '../../src/snapshot/generate.js';

export function definitionsWith(
  resources: object[] = [],
  release: FhirRelease = 'R4',
  gaps?: DefinitionGaps,
): Definitions {
  return bundledDefinitions(release).with(
    [memorySource({ name: 'test', origin: 'local' }, resources as Resource[])],
    gaps,
  );
}

/** `Patient.name 1..* HumanName MS`. */
export function rowOf({ id, min, max, type = [], mustSupport }: ElementDefinition): string {
  const codes = [...new Set(type.map(({ code }) => code))].sort().join('|');
  return [id, `${min}..${max}`, codes, mustSupport && 'MS'].filter(Boolean).join(' ');
}

/** A generated snapshot, with ways to ask about its elements. */
export function snapshotOf(profile: object, others: object[] = [], release: FhirRelease = 'R4') {
  const structure = generateSnapshot(profile as Resource, definitionsWith(others, release));
  const elements = structure.snapshot!.element;
  return {
    structure,
    ids: elements.map(({ id }) => id!),
    at: (id: string) => elements.find((element) => element.id === id)!,
    rows: (pattern: RegExp) => elements.filter(({ id }) => pattern.test(id!)).map(rowOf),
  };
}

export function refusalOf(profile: object, others: object[] = [], release: FhirRelease = 'R4'): SnapshotError {
  try {
    snapshotOf(profile, others, release);
  } catch (error) {
    if (error instanceof SnapshotError) return error;
    throw error;
  }
  throw new Error('The differential was accepted.');
}

export const slicedBy = (path: string, rules = 'open', type = 'value') => ({
  slicing: { discriminator: [{ type, path }], rules },
});

export const typed = (...codes: string[]) => ({ type: codes.map((code) => ({ code })) });

export const extensionOf = (url: string) => ({ type: [{ code: 'Extension', profile: [url] }] });

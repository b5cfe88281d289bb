import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fhirTypeOf, maxOf } from '../src/fhir/element.js';
import { typeHistoryUrl, type TypeHistory } from '../src/fhir/other-releases.js';
import type { FhirRelease } from '../src/fhir/release.js';
import type { StructureDefinition } from '../src/fhir/types.js';

/** Lists each type's elements across the releases, from the folders of their core packages. */
export function typeHistories(folders: [FhirRelease, string][]): TypeHistory[] {
  const histories = new Map<string, TypeHistory>();
  for (const [release, folder] of folders) {
    for (const file of readdirSync(folder).filter((name) => /^StructureDefinition-[A-Z]\w*\.json$/.test(name))) {
      const { id, type, kind, snapshot } = JSON.parse(
        readFileSync(join(folder, file), 'utf8').replace(/^\uFEFF/, ''),
      ) as StructureDefinition;
      if (id !== type || kind === 'logical' || !snapshot) continue;
      const history = histories.get(type) ?? {
        resourceType: 'TypeHistory',
        url: typeHistoryUrl(type),
        isResource: kind === 'resource',
        releases: {},
        repeating: {},
      };
      const elements = snapshot.element.map(({ path, type: entries = [] }) => [
        path,
        [...new Set(entries.map(fhirTypeOf))],
      ]);
      history.releases[release] = Object.fromEntries(elements);
      history.repeating[release] = snapshot.element.filter(({ max }) => maxOf(max) > 1).map(({ path }) => path);
      histories.set(type, history);
    }
  }
  return [...histories.values()].sort((a, b) => (a.url < b.url ? -1 : 1));
}

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORE_STRUCTURE, withoutVersion } from '../src/fhir/canonical.js';
import { fhirTypeOf, maxOf, referencedPath } from '../src/fhir/element.js';
import { typeHistoryUrl, type ElementDetails, type TypeHistory } from '../src/fhir/other-releases.js';
import type { FhirRelease } from '../src/fhir/release.js';
import { upgradeStu3 } from '../src/fhir/stu3.js';
import type { CodeSystem, ElementDefinition, StructureDefinition, ValueSet } from '../src/fhir/types.js';

type Codes = Record<string, string[]>;

/** Lists each type's elements across the releases, from the folders of their core packages. */
export function typeHistories(folders: [FhirRelease, string][]): TypeHistory[] {
  const histories = new Map<string, TypeHistory>();
  for (const [release, folder] of folders) {
    const codesOf = codeLister(folder);
    for (const structure of readAll<StructureDefinition>(folder, /^StructureDefinition-[A-Z]\w*\.json$/)) {
      const { id, type, kind, snapshot } = upgradeStu3(structure);
      if (id !== type || kind === 'logical' || !snapshot) continue;
      const history = histories.get(type) ?? {
        resourceType: 'TypeHistory',
        url: typeHistoryUrl(type),
        isResource: kind === 'resource',
        releases: {},
        repeating: {},
        details: {},
      };
      const byPath = <T>(read: (element: ElementDefinition) => T): Record<string, T> =>
        Object.fromEntries(snapshot.element.map((element) => [element.path, read(element)]));
      history.releases[release] = byPath(({ type: entries = [] }) => [...new Set(entries.map(fhirTypeOf))]);
      history.repeating[release] = snapshot.element.filter(({ max }) => maxOf(max) > 1).map(({ path }) => path);
      history.details = { ...history.details, [release]: byPath((element) => detailsOf(element, codesOf)) };
      histories.set(type, history);
    }
  }
  return [...histories.values()].sort((a, b) => (a.url < b.url ? -1 : 1));
}

function detailsOf(
  element: ElementDefinition,
  codesOf: (url: string) => Codes | undefined,
): ElementDetails | undefined {
  const { path, short, min, isModifier, type = [], binding } = element;
  if (/\.(id|extension|modifierExtension)$/.test(path)) return undefined;
  const targets = type.flatMap(({ targetProfile = [] }) => targetProfile.map((url) => url.replace(CORE_STRUCTURE, '')));
  const valueSet = binding?.strength === 'required' && binding.valueSet && withoutVersion(binding.valueSet);
  return {
    short,
    min: min || undefined,
    isModifier: isModifier || undefined,
    targets: targets.length > 0 ? targets : undefined,
    contentOf: referencedPath(element),
    requiredBinding: valueSet ? { valueSet, codes: codesOf(valueSet) } : undefined,
  };
}

/** Gives the codes of a value set by system, if the package has them all and no filter selects them. */
function codeLister(folder: string): (url: string) => Codes | undefined {
  const resources = readAll<ValueSet | CodeSystem>(folder, /^(ValueSet|CodeSystem)-.*\.json$/);
  const byUrl = new Map(resources.map((resource) => [`${resource.resourceType} ${resource.url}`, resource]));
  const flatten = (concepts: CodeSystem['concept'] = []): string[] =>
    concepts.flatMap(({ code, concept }) => [code, ...flatten(concept)]);
  const codesOf = (url: string): Codes | undefined => {
    const { compose } = (byUrl.get(`ValueSet ${withoutVersion(url)}`) ?? {}) as Partial<ValueSet>;
    if (!compose || compose.exclude) return undefined;
    const codes: Codes = {};
    for (const { system, concept, filter, valueSet = [] } of compose.include) {
      const whole = byUrl.get(`CodeSystem ${system}`) as CodeSystem | undefined;
      const concepts = concept ?? (whole?.content === 'complete' ? whole.concept : undefined);
      const included = system ? concepts && { [system]: flatten(concepts) } : codesOf(valueSet[0] ?? '');
      if (!included || filter || valueSet.length > (system ? 0 : 1)) return undefined;
      for (const [name, more] of Object.entries(included)) codes[name] = [...(codes[name] ?? []), ...more];
    }
    return codes;
  };
  return codesOf;
}

function readAll<T>(folder: string, names: RegExp): T[] {
  const files = readdirSync(folder).filter((name) => names.test(name));
  return files.map((file) => JSON.parse(readFileSync(join(folder, file), 'utf8').replace(/^\uFEFF/, '')) as T);
}

import type { Definitions } from './definitions.js';
import { upperFirst } from './element.js';
import { RELEASES, type FhirRelease } from './release.js';
import type { TypeInfo } from './type-model.js';
import type { Resource } from './types.js';

/**
 * The elements of one type in every release, kept in each core pack. It lets the validator of one release recognise
 * what was written for another, without that release's definitions.
 */
export interface TypeHistory extends Resource {
  resourceType: 'TypeHistory';
  url: string;
  isResource: boolean;
  /** Type codes by element path; a choice keeps its `[x]`. */
  releases: Partial<Record<FhirRelease, Record<string, string[]>>>;
  /** The paths of the elements that can repeat. */
  repeating: Partial<Record<FhirRelease, string[]>>;
  /** By element path. */
  details?: Partial<Record<FhirRelease, Record<string, ElementDetails | undefined>>>;
}

/** What a cross-version extension needs to know of its element, besides its types. */
export interface ElementDetails {
  short?: string;
  min?: number;
  isModifier?: true;
  /** The resource types that it may refer to. */
  targets?: string[];
  /** The path in its content reference. */
  contentOf?: string;
  /** `codes` are by system, where they can be listed. */
  requiredBinding?: { valueSet: string; codes?: Record<string, string[]> };
}

export function typeHistoryUrl(typeName: string): string {
  return `urn:fhir-igloo:history:${typeName}`;
}

export function historyOf(typeName: string, definitions: Definitions): TypeHistory | undefined {
  const [located] = definitions.versionsOf(typeHistoryUrl(typeName), 'TypeHistory');
  return located && (definitions.read(located) as TypeHistory);
}

export function otherReleases({ release }: Definitions): FhirRelease[] {
  return (Object.keys(RELEASES) as FhirRelease[]).filter((other) => other !== release);
}

/** The type codes of a type's elements in a release, by path without `[x]`. */
export function elementsInRelease(
  typeName: string,
  release: FhirRelease,
  definitions: Definitions,
): Map<string, string[]> {
  const elements = Object.entries(historyOf(typeName, definitions)?.releases[release] ?? {});
  return new Map(elements.map(([path, types]) => [path.replace('[x]', ''), types]));
}

/** The other releases that have a resource type, if this one does not. */
export function releasesWithResource(name: string, definitions: Definitions): FhirRelease[] {
  const history = historyOf(name, definitions);
  if (!history?.isResource || history.releases[definitions.release]) return [];
  return otherReleases(definitions).filter((release) => history.releases[release]);
}

/** The other releases in which a type has a JSON property of this name. */
export function releasesWithProperty(type: TypeInfo, key: string, definitions: Definitions): FhirRelease[] {
  const history = historyOf(type.structure.type, definitions);
  const written = `${type.path}.${key}`;
  return otherReleases(definitions).filter((release) => elementWritten(written, history?.releases[release] ?? {}));
}

export interface WrittenElement {
  path: string;
  /** Undefined where it refers to another element's content. */
  code?: string;
}

/** The element that a path such as `Observation.valueQuantity` spells. */
export function elementWritten(written: string, elements: Record<string, string[]>): WrittenElement | undefined {
  if (elements[written] && !written.endsWith('[x]')) return { path: written, code: elements[written][0] };
  for (const [path, codes] of Object.entries(elements)) {
    const code = path.endsWith('[x]') && codes.find((each) => path.slice(0, -3) + upperFirst(each) === written);
    if (code) return { path, code };
  }
  return undefined;
}

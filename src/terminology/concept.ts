import type { SourceIdentity } from '../fhir/source.js';
import type { CodeSystem } from '../fhir/types.js';
import type { Answer, Unknown } from './answer.js';

export interface Designation {
  value: string;
  language?: string;
  /** It was once a name of the concept. */
  inactive?: boolean;
}

export interface Concept {
  code: string;
  display?: string;
  definition?: string;
  /** Every name of the concept, its display first. */
  designations: Designation[];
  /** Values as text; a Coding is `system#code`. */
  properties: Map<string, string[]>;
  parents: Concept[];
  children: Concept[];
  /** It groups other codes and is not meant to be chosen. */
  abstract?: boolean;
  inactive?: boolean;
  deprecated?: boolean;
  /** Set on a concept from recorded answers: a display that is neither here nor among its names is undecided. */
  wrongDisplays?: readonly string[];
  /** A clause that says what about the code was not checked. */
  caveat?: string;
}

export type Lookup =
  | { answer: 'yes'; concept: Concept }
  | { answer: 'no'; /** A clause that says what is wrong with the code. */ reason?: string; suggestion?: string }
  | Unknown;

/** One edition of a code system, as far as it is known offline. */
export interface KnownSystem {
  readonly url: string;
  readonly version?: string;
  /** The resource that defines it, if one does. */
  readonly resource?: CodeSystem;
  readonly source?: SourceIdentity;
  /** Other versions of its URL are loaded too, so messages name the version. */
  readonly hasOtherVersions?: boolean;
  /** For a release of SNOMED CT or LOINC, which is too large for `concepts` and has filters of its own. */
  readonly release?: Release;
  /** The concepts that can be listed, in the order defined. */
  readonly concepts: readonly Concept[];
  /** Why `concepts` is not all of them. */
  readonly gap?: Unknown;
  /** Whether a display that is none of a concept's designations is thereby wrong. */
  readonly hasAllDisplays: boolean;
  lookup(code: string): Lookup;
  /** Whether filters can test a property. */
  hasProperty(code: string): boolean;
}

export interface StatedFilter {
  property: string;
  op: string;
  value: string;
}

/** The codes of a release that pass a filter. */
export interface Selection {
  has(code: string): Answer;
  codes(): Iterable<string>;
}

export interface Release {
  /** Whether this release is the version that a value set or a Coding names. */
  isVersion(version: string): boolean;
  allCodes(): Iterable<string>;
  /** `fault` is a sentence, for a filter that is wrong and not merely unsupported. */
  select(filter: StatedFilter): Selection | (Unknown & { fault?: string });
}

export function newConcept(code: string, display?: string, language?: string): Concept {
  const designations = display === undefined ? [] : [{ value: display, language }];
  return { code, display, designations, properties: new Map(), parents: [], children: [] };
}

/** A concept with all its ancestors or all its descendants. It also ends for a hierarchy that has a cycle. */
export function reachable(start: Concept, direction: 'parents' | 'children'): Set<Concept> {
  const found = new Set([start]);
  for (const concept of found) for (const next of concept[direction]) found.add(next);
  return found;
}

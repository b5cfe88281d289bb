import type { CodeSystem } from '../fhir/types.js';
import type { Unknown } from './answer.js';

export interface Designation {
  value: string;
  language?: string;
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

export function newConcept(code: string, display?: string, language?: string): Concept {
  const designations = display === undefined ? [] : [{ value: display, language }];
  return { code, display, designations, properties: new Map(), parents: [], children: [] };
}

/** Follows links in one direction, and is safe where they form a circle. The concept itself is included. */
export function reachable(start: Concept, direction: 'parents' | 'children'): Set<Concept> {
  const found = new Set([start]);
  for (const concept of found) for (const next of concept[direction]) found.add(next);
  return found;
}

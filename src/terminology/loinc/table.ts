import { unknown } from '../answer.js';
import { positionIn, type ReleaseIndex } from '../release-index.js';

export interface LoincFacts {
  /** No table states it, so it is known only if the name of a file or folder does. */
  version?: string;
  /** Most of the terms that its terms refer to are missing, so it was cut from a whole release. */
  isExcerpt: boolean;
  /** The letters that start the kinds of code in the release: none for terms, `LP` for parts, `LA` for answers… */
  prefixes: string[];
  /** The properties that any code has. */
  properties: string[];
  /** The properties whose values include the codes of parts, not only their names. */
  linkedProperties: string[];
}

/** A code's record in the table `names`: its display first. */
export interface LoincNames {
  status?: string;
  names: [name: string, language: string][];
}

/** A code's record in the table `properties`: the columns of Loinc.csv, and its links to other codes. */
export type LoincProperties = Record<string, string[] | undefined>;

export const EXCERPT = unknown('the loaded files are only an excerpt of a LOINC release');

export function prefixOf(code: string): string {
  return /^[A-Z]*/.exec(code)?.[0] ?? '';
}

/** The codes of a LOINC release: terms, parts, answers, answer lists and groups. */
export class LoincTable {
  private sorted?: string[];

  constructor(private readonly index: ReleaseIndex<LoincFacts>) {}

  get facts(): LoincFacts {
    return this.index.facts;
  }

  get codes(): readonly string[] {
    return (this.sorted ??= this.index.record('codes', 0) as string[]);
  }

  names(code: string): LoincNames | undefined {
    return this.record('names', code) as LoincNames | undefined;
  }

  values(code: string, property: string): string[] {
    const properties = this.record('properties', code) as LoincProperties | undefined;
    return (properties && Object.hasOwn(properties, property) && properties[property]) || [];
  }

  /** The codes that a property leads to, in any number of steps. */
  reachable(start: readonly string[], property: 'parent' | 'child'): Set<string> {
    const found = new Set(start.flatMap((code) => this.values(code, property)));
    for (const code of found) for (const next of this.values(code, property)) found.add(next);
    return found;
  }

  private record(table: string, code: string): unknown {
    const position = positionIn(this.codes, code);
    return position < 0 ? undefined : this.index.record(table, position);
  }
}

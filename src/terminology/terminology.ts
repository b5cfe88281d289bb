import { BoundedCache } from '../fhir/bounded-cache.js';
import { parseCanonical } from '../fhir/canonical.js';
import type { Definitions, Located } from '../fhir/definitions.js';
import type { Coding, Resource, ValueSet } from '../fhir/types.js';
import { NO, unknown, type Answer } from './answer.js';
import { chooseEditions, CodeSystems, notAvailable, type Editions } from './code-systems.js';
import type { Scope } from './concept-set.js';
import type { Lookup } from './concept.js';
import { containedScope } from './contained.js';
import { Expander, type Expansion, type ExpansionOptions } from './expansion.js';
import { implicitValueSet } from './implicit-value-sets.js';
import { missingValueSet, prepare, ValueSetEdition, valueSetOfEditions, type KnownValueSet } from './value-set.js';

export type { Answer } from './answer.js';
export type { Concept, Lookup } from './concept.js';
export type { ExpandedCode, Expansion, ExpansionOptions } from './expansion.js';

/** A resource that may hold value sets and code systems of its own. */
export interface Container {
  contained?: Resource[];
}

type CodingLike = Pick<Coding, 'system' | 'version' | 'code'>;

const NO_SYSTEM = unknown('the code has no system');

/** Answers questions about codes from the definitions alone, and says so where they are not enough. */
export class Terminology implements Scope {
  private readonly systems: CodeSystems;
  private readonly byCanonical = new BoundedCache<KnownValueSet>();
  private readonly byResource = new WeakMap<ValueSet, KnownValueSet>();
  private readonly opened = new WeakMap<object, ValueSetEdition>();

  constructor(private readonly definitions: Definitions) {
    this.systems = new CodeSystems(definitions);
  }

  /** The codes of a value set, as far as they can be listed. */
  expand(valueSet: string | ValueSet | KnownValueSet, options: ExpansionOptions = {}): Expansion {
    const expander = new Expander(options);
    const known = typeof valueSet === 'object' && 'contains' in valueSet ? valueSet : this.valueSet(valueSet);
    return expander.cut(expander.expand(known));
  }

  /** A coding without a system stands for a plain `code`, which may be from any of the value set's systems. */
  contains(valueSet: string | ValueSet, { system, version, code }: CodingLike): Answer {
    return code === undefined ? NO : this.valueSet(valueSet).contains({ system, version, code });
  }

  /** Whether a code system has a code, and what it says of it. */
  lookup({ system, version, code }: CodingLike): Lookup {
    if (system === undefined) return NO_SYSTEM;
    return code === undefined ? { answer: 'no' } : lookupIn(this.editions(system, version), code);
  }

  editions(url: string, version?: string): Editions {
    return this.systems.editions(url, version);
  }

  /** A value set, prepared for many questions. One that cannot be found answers them all with "unknown". */
  valueSet(valueSet: string | ValueSet): KnownValueSet {
    if (typeof valueSet === 'string') {
      return this.byCanonical.get(valueSet) ?? this.byCanonical.keep(valueSet, this.resolve(valueSet));
    }
    const known = this.byResource.get(valueSet) ?? prepare(valueSet, this.within(valueSet));
    this.byResource.set(valueSet, known);
    return known;
  }

  /** Looks among a resource's contained value sets and code systems first, by `#id` or by URL. */
  within({ contained }: Container): Scope {
    return contained === undefined ? this : containedScope(contained, this);
  }

  private resolve(canonical: string): KnownValueSet {
    const { url, version } = parseCanonical(canonical);
    // STU3 binds by reference, which may be relative.
    const candidates = url.startsWith('ValueSet/')
      ? this.definitions.list('ValueSet').filter(({ entry }) => url === `ValueSet/${entry.id}`)
      : this.definitions.versionsOf(url, 'ValueSet');
    const editions = chooseEditions(candidates, version);
    if (editions.length > 0) return valueSetOfEditions(editions.map((located) => () => this.open(located)));
    const implied = implicitValueSet(url, this.definitions);
    if (implied) return prepare(implied, this);
    return missingValueSet(notAvailable('value set', canonical, this.definitions));
  }

  private open(located: Located): ValueSetEdition {
    let edition = this.opened.get(located.entry);
    if (!edition) {
      const resource = this.definitions.read(located) as ValueSet;
      edition = new ValueSetEdition(resource, this.within(resource));
      this.opened.set(located.entry, edition);
    }
    return edition;
  }
}

/** The first edition that has the code answers; failing that, one that cannot tell. */
export function lookupIn(editions: Editions, code: string): Lookup {
  let result = editions[0].lookup(code);
  for (let index = 1; index < editions.length && result.answer !== 'yes'; index++) {
    const found = editions[index]?.lookup(code);
    if (found && found.answer !== 'no') result = found;
  }
  return result;
}

import { BoundedCache } from '../fhir/bounded-cache.js';
import { parseCanonical } from '../fhir/canonical.js';
import type { Definitions, Located } from '../fhir/definitions.js';
import type { Coding, Resource, ValueSet } from '../fhir/types.js';
import { NO, unknown, type Answer } from './answer.js';
import { chooseEditions, CodeSystems, notAvailable, type Editions } from './code-systems.js';
import type { TerminologyScope } from './concept-set.js';
import type { KnownSystem, Lookup } from './concept.js';
import { containedScope } from './contained.js';
import { expand, type Expansion, type ExpansionOptions } from './expansion.js';
import { implicitValueSet } from './implicit-value-sets.js';
import type { Question } from './questions.js';
import type { Answers } from './recorded/answers.js';
import { Records } from './recorded/records.js';
import { heldIn } from './sources.js';
import { prepare, ValueSetEdition, valueSetOfEditions, type KnownValueSet } from './value-set.js';

export type { Answer } from './answer.js';
export type { Concept, Lookup } from './concept.js';
export type { ExpandedCode, Expansion, ExpansionOptions } from './expansion.js';

/** A resource that may hold value sets and code systems of its own. */
export interface Container {
  contained?: Resource[];
}

type CodingLike = Pick<Coding, 'system' | 'version' | 'code'>;

const NO_SYSTEM = unknown('the code has no system');

/** Answers questions about codes from definitions, releases and recorded answers, and says when they are not enough. */
export class Terminology implements TerminologyScope {
  readonly records: Records;
  readonly releases: readonly KnownSystem[];
  private readonly systems: CodeSystems;
  private readonly byCanonical = new BoundedCache<KnownValueSet>();
  private readonly byResource = new WeakMap<ValueSet, KnownValueSet>();
  private readonly opened = new WeakMap<object, ValueSetEdition>();

  /** `held` is by default what the definitions' sources hold: releases, and the answers of a lock. */
  constructor(
    private readonly definitions: Definitions,
    held = definitions.sources.flatMap((source) => heldIn(source) ?? []),
  ) {
    this.records = new Records(definitions);
    for (const { answers } of held.toReversed()) if (answers) this.records.add(answers);
    this.releases = held.flatMap(({ releases = [] }) => releases);
    this.systems = new CodeSystems(definitions, this.releases, this.records);
  }

  /** Adds a server's answers, for every check from now on. */
  learn(answers: Answers): void {
    this.records.add(answers);
  }

  /** Whether a question is about the guide's own definitions, and so tells a server nothing of an instance but a code. */
  isAboutDefinitions({ valueSet }: Question): boolean {
    return !valueSet?.definition || this.valueSet(valueSet.url).edition.asked.digest === valueSet.digest;
  }

  /** The codes of a value set, as far as they can be listed. */
  expand(valueSet: string | ValueSet | KnownValueSet, options: ExpansionOptions = {}): Expansion {
    const known = typeof valueSet === 'object' && 'contains' in valueSet ? valueSet : this.valueSet(valueSet);
    return expand(known, options);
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
  within({ contained }: Container): TerminologyScope {
    return contained === undefined ? this : containedScope(contained, this);
  }

  private resolve(canonical: string): KnownValueSet {
    const { url, version } = parseCanonical(canonical);
    // STU3 binds by reference, which may be relative.
    const candidates = url.startsWith('ValueSet/')
      ? this.definitions.list('ValueSet').filter(({ entry }) => url === `ValueSet/${entry.id}`)
      : this.definitions.versionsOf(url, 'ValueSet');
    const editions = chooseEditions(candidates, version, this.definitions);
    const openers = editions.map((located) => () => this.open(located, this.definitions.hasSeveralVersions(url)));
    if (openers.length > 0) return valueSetOfEditions(openers, this.records);
    const implied = implicitValueSet(url, this.definitions);
    if (implied) return prepare(implied, this, { isImplicit: true });
    const missing = notAvailable('value set', canonical, this.definitions);
    return prepare({ resourceType: 'ValueSet', url: canonical, status: 'active' }, this, { missing });
  }

  private open(located: Located, hasOtherVersions: boolean): ValueSetEdition {
    let edition = this.opened.get(located.entry);
    if (!edition) {
      const resource = this.definitions.read(located) as ValueSet;
      edition = new ValueSetEdition(resource, this.within(resource), { hasOtherVersions });
      this.opened.set(located.entry, edition);
    }
    return edition;
  }
}

const published = new WeakMap<Definitions, Terminology>();

/** What a site's pages may show: no release, and of recorded answers only those that the guide publishes. */
export function publishedTerminology(definitions: Definitions): Terminology {
  const terminology = published.get(definitions) ?? new Terminology(definitions, []);
  published.set(definitions, terminology);
  return terminology;
}

/** Yes if any edition has the code, otherwise unknown if any cannot tell, otherwise no. */
export function lookupIn(editions: Editions, code: string): Lookup {
  let result = editions[0].lookup(code);
  for (let index = 1; index < editions.length && result.answer !== 'yes'; index++) {
    const found = editions[index]?.lookup(code);
    if (found && found.answer !== 'no') result = found;
  }
  return result;
}

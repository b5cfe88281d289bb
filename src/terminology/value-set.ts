import { BoundedCache } from '../fhir/bounded-cache.js';
import { listed, textOf } from '../fhir/loose-json.js';
import { isJsonObject, type ValueSet } from '../fhir/types.js';
import { answerOf, anyOf, both, NO, not, unknown, withQuestions, YES, type Answer, type Unknown } from './answer.js';
import { askedValueSet } from './asked-value-set.js';
import { ConceptSet, type TerminologyScope } from './concept-set.js';
import type { Concept, KnownSystem } from './concept.js';
import type { AskedValueSet } from './questions.js';
import type { RecordedExpansion } from './recorded/answers.js';
import { recordedConcept } from './recorded/recorded-system.js';
import type { Records } from './recorded/records.js';
import { isWellShaped } from './shapes.js';
import { readStoredExpansion, type StoredExpansion } from './stored-expansion.js';

/** Without a system, as for an element of type `code`, the code may come from any of the value set's systems. */
export interface CodeQuery {
  system?: string;
  version?: string;
  code: string;
}

export interface KnownValueSet {
  /** The preferred edition. For a value set that is not loaded, it has nothing but the URL. */
  readonly edition: ValueSetEdition;
  /** Set if the value set is neither loaded nor recorded. */
  readonly gap?: Unknown;
  contains(query: CodeQuery): Answer;
}

/** Where a ValueSet resource came from. */
export interface ValueSetOrigin {
  /** Other versions of its URL are loaded too, so messages name the version. */
  hasOtherVersions?: boolean;
  /** The resource was made from a URL that implies it. */
  isImplicit?: boolean;
  /** No definition was found, and this is why. */
  missing?: Unknown;
}

export function prepare(resource: ValueSet, scope: TerminologyScope, origin?: ValueSetOrigin): KnownValueSet {
  const edition = new ValueSetEdition(resource, scope, origin);
  return valueSetOfEditions([() => edition], scope.records);
}

/** The editions of one value set, each read only if those before it lack the code. */
export function valueSetOfEditions(editions: readonly (() => ValueSetEdition)[], records: Records): KnownValueSet {
  let bySystem = new BoundedCache<BoundedCache<Answer>>();
  let { revision } = records;
  const decide = (query: CodeQuery): Answer => anyOf(editions, (edition) => edition().contains(query));
  return {
    get edition() {
      return (editions[0] as () => ValueSetEdition)();
    },
    get gap() {
      const { missing } = this.edition.origin;
      return missing && !records.hasExpansion(this.edition.asked) ? missing : undefined;
    },
    contains(query) {
      if (query.version !== undefined) return decide(query);
      if (revision !== records.revision) [bySystem, revision] = [new BoundedCache(), records.revision];
      const system = query.system ?? '';
      const answers = bySystem.get(system) ?? bySystem.keep(system, new BoundedCache());
      const known = answers.get(query.code);
      if (known) return known;
      const found = decide(query);
      // Among value sets that import one another, the answer depends on which was asked first.
      return found.answer === 'unknown' && found.circular ? found : answers.keep(query.code, found);
    },
  };
}

/** One ValueSet resource, ready to be asked about codes (valueset.html#compositions). */
export class ValueSetEdition {
  readonly includes: readonly ConceptSet[];
  readonly excludes: readonly ConceptSet[];
  /** Set if its rules are not of the JSON types that FHIR gives them, so that they cannot be trusted. */
  readonly malformation?: Unknown;
  private expansion?: StoredExpansion;
  private forServer?: AskedValueSet;
  private isBeingAsked = false;

  constructor(
    readonly resource: ValueSet,
    readonly scope: TerminologyScope,
    readonly origin: ValueSetOrigin = {},
  ) {
    this.includes = listed(resource.compose?.include).map((set) => new ConceptSet(set, scope));
    this.excludes = listed(resource.compose?.exclude).map((set) => new ConceptSet(set, scope));
    if (!isWellShaped(resource.compose)) this.malformation = unknown(`the \`compose\` of ${this.label} is malformed`);
  }

  get sets(): ConceptSet[] {
    return [...this.includes, ...this.excludes];
  }

  get stored(): StoredExpansion | undefined {
    const { expansion } = this.resource;
    return isJsonObject(expansion) ? (this.expansion ??= readStoredExpansion(expansion)) : undefined;
  }

  /** Whether it has rules of its own, which a server must be sent. */
  get isDefinedHere(): boolean {
    return this.includes.length > 0 && !this.origin.isImplicit;
  }

  /** Whether it takes a server or a release to work out its own rules. Its imports are asked about separately. */
  get needsServer(): boolean {
    if (this.stored?.complete || this.malformation) return false;
    return this.includes.length === 0 || this.sets.some(({ needsServer }) => needsServer);
  }

  get asked(): AskedValueSet {
    return (this.forServer ??= askedValueSet(this));
  }

  get recorded(): RecordedExpansion | undefined {
    const { records } = this.scope;
    return !records.isEmpty && this.needsServer ? records.expansion(this.asked) : undefined;
  }

  get circularity(): Unknown {
    return { ...unknown(`${this.label} imports itself, directly or through other value sets`), circular: true };
  }

  get undefinedContent(): Unknown {
    return this.origin.missing ?? unknown(`${this.label} has neither a definition nor a complete expansion`);
  }

  contains(query: CodeQuery): Answer {
    if (this.isBeingAsked) return this.circularity;
    this.isBeingAsked = true;
    try {
      const composed = this.malformation ?? (this.includes.length > 0 ? this.composes(query) : this.undefinedContent);
      if (composed.answer !== 'unknown') return composed;
      return this.inStoredExpansion(query) ?? this.inRecords(query, composed);
    } finally {
      this.isBeingAsked = false;
    }
  }

  /** Whether a code that an include selects is left in by the excludes and by `compose.inactive`. */
  keeps(query: CodeQuery): Answer {
    const kept = not(anyOf(this.excludes, (set) => set.contains(query)));
    return this.resource.compose?.inactive === false ? both(kept, () => answerOf(!this.isInactive(query))) : kept;
  }

  /** The versions of a member's code system from which this value set takes it. */
  systemsOf(query: CodeQuery): KnownSystem[] {
    return this.acrossImports(query, ({ includes }) =>
      includes
        .filter((set) => set.contains(query).answer === 'yes')
        .flatMap((set) => (set.system === undefined ? [] : set.editions(set.system))),
    );
  }

  /** What a recorded expansion says of a member. */
  recordedConceptOf(query: CodeQuery): Concept | undefined {
    const [found] = this.acrossImports(query, ({ recorded, scope }) =>
      [recorded && scope.records.listed(recorded, query)].filter((item) => item !== undefined),
    );
    return found && recordedConcept(found);
  }

  private acrossImports<T>(query: CodeQuery, collect: (edition: ValueSetEdition) => T[]): T[] {
    const holders = new Set<ValueSetEdition>([this]);
    for (const { includes } of holders) {
      for (const imported of includes.flatMap(({ imports }) => imports))
        if (imported.contains(query).answer === 'yes') holders.add(imported.edition);
    }
    return [...holders].flatMap(collect);
  }

  private get label(): string {
    return `the value set \`${textOf(this.resource.url) ?? `#${textOf(this.resource.id) ?? ''}`}\``;
  }

  private composes(query: CodeQuery): Answer {
    return anyOf(this.includes, (set) =>
      both(set.contains(query), () => this.keeps({ ...query, system: query.system ?? set.system })),
    );
  }

  private isInactive({ system, version, code }: CodeQuery): boolean {
    const found = system === undefined ? undefined : this.scope.editions(system, version)[0].lookup(code);
    return found?.answer === 'yes' && found.concept.inactive === true;
  }

  private inStoredExpansion({ system, code }: CodeQuery): Answer | undefined {
    const { stored } = this;
    if (stored?.byCode.get(code)?.some((item) => system === undefined || item.system === system)) return YES;
    return stored?.complete ? NO : undefined;
  }

  private inRecords(query: CodeQuery, composed: Unknown): Answer {
    if (composed.circular || !this.needsServer) return composed;
    const recorded = this.scope.records.membership(this.asked, query);
    if (recorded && recorded.answer !== 'unknown') return recorded;
    // The server is sent the imports too, so one question about this value set covers theirs.
    return withQuestions(unknown((recorded ?? composed).reason), [{ ...query, valueSet: this.asked }]);
  }
}

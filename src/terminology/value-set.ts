import { BoundedCache } from '../fhir/bounded-cache.js';
import { listed, textOf } from '../fhir/loose-json.js';
import { isJsonObject, type ValueSet } from '../fhir/types.js';
import { answerOf, anyOf, both, NO, not, unknown, YES, type Answer, type Unknown } from './answer.js';
import { ConceptSet, type Scope } from './concept-set.js';
import { readStoredExpansion, type StoredExpansion } from './stored-expansion.js';

/** Without a system, as for an element of type `code`, the code may come from any of the value set's systems. */
export interface CodeQuery {
  system?: string;
  version?: string;
  code: string;
}

export interface KnownValueSet {
  /** Undefined, with a `gap`, for a value set that cannot be found. */
  readonly edition?: ValueSetEdition;
  readonly gap?: Unknown;
  contains(query: CodeQuery): Answer;
}

export function missingValueSet(gap: Unknown): KnownValueSet {
  return { gap, contains: () => gap };
}

export function prepare(resource: ValueSet, scope: Scope): KnownValueSet {
  const edition = new ValueSetEdition(resource, scope);
  return valueSetOfEditions([() => edition]);
}

/** The editions of one value set, each read only if those before it lack the code. */
export function valueSetOfEditions(editions: readonly (() => ValueSetEdition)[]): KnownValueSet {
  const bySystem = new BoundedCache<BoundedCache<Answer>>();
  const decide = (query: CodeQuery): Answer => anyOf(editions, (edition) => edition().contains(query));
  return {
    get edition() {
      return editions[0]?.();
    },
    contains(query) {
      if (query.version !== undefined) return decide(query);
      const system = query.system ?? '';
      const answers = bySystem.get(system) ?? bySystem.keep(system, new BoundedCache());
      const known = answers.get(query.code);
      if (known) return known;
      const found = decide(query);
      // Inside a circle the answer depends on where it was entered.
      return found.answer === 'unknown' && found.circular ? found : answers.keep(query.code, found);
    },
  };
}

/** One ValueSet resource, ready to be asked about codes. */
export class ValueSetEdition {
  readonly includes: readonly ConceptSet[];
  readonly excludes: readonly ConceptSet[];
  private expansion?: StoredExpansion;
  private busy = false;

  constructor(
    readonly resource: ValueSet,
    readonly scope: Scope,
  ) {
    this.includes = listed(resource.compose?.include).map((set) => new ConceptSet(set, scope));
    this.excludes = listed(resource.compose?.exclude).map((set) => new ConceptSet(set, scope));
  }

  get stored(): StoredExpansion | undefined {
    const { expansion } = this.resource;
    return isJsonObject(expansion) ? (this.expansion ??= readStoredExpansion(expansion)) : undefined;
  }

  /** How messages refer to it. */
  get label(): string {
    return `the value set \`${textOf(this.resource.url) ?? `#${textOf(this.resource.id) ?? ''}`}\``;
  }

  get circularity(): Unknown {
    return { ...unknown(`${this.label} imports itself, directly or through other value sets`), circular: true };
  }

  get undefinedContent(): Unknown {
    return unknown(`${this.label} has neither a definition nor a complete expansion`);
  }

  contains(query: CodeQuery): Answer {
    if (this.busy) return this.circularity;
    this.busy = true;
    try {
      const composed = this.includes.length > 0 ? this.composes(query) : this.undefinedContent;
      return composed.answer === 'unknown' ? (this.inStoredExpansion(query) ?? composed) : composed;
    } finally {
      this.busy = false;
    }
  }

  /** Whether a code that an include selects stays in. */
  keeps(query: CodeQuery): Answer {
    const kept = not(anyOf(this.excludes, (set) => set.contains(query)));
    return this.resource.compose?.inactive === false ? both(kept, () => answerOf(!this.isInactive(query))) : kept;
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
}

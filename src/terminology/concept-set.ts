import type { ValueSetComposeInclude, ValueSetComposeIncludeConcept, ValueSetComposeIncludeFilter } from 'fhir/r5.js';
import { versionMatches } from '../fhir/canonical.js';
import { listed, textOf, textsOf } from '../fhir/loose-json.js';
import { allOf, answerOf, anyOf, both, NO, YES, type Answer } from './answer.js';
import type { Editions } from './code-systems.js';
import type { KnownSystem } from './concept.js';
import { compileFilter, type Filter } from './filters.js';
import type { Records } from './recorded/records.js';
import { LANGUAGES, MIME_TYPES, STANDARD_SYSTEMS } from './standard-systems.js';
import type { CodeQuery, KnownValueSet } from './value-set.js';

/** Where a value set finds what it names: inside itself or its container, or among the definitions. */
export interface TerminologyScope {
  readonly records: Records;
  editions(url: string, version: string | undefined): Editions;
  valueSet(canonical: string): KnownValueSet;
}

/** One `include` or `exclude` of a value set. Nothing that it names is read until a code needs it. */
export class ConceptSet {
  readonly system?: string;
  readonly version?: string;
  /** Empty unless the set lists its codes. */
  readonly enumerated: ReadonlyMap<string, ValueSetComposeIncludeConcept>;
  readonly filters: readonly ValueSetComposeIncludeFilter[];
  private readonly compiled = new WeakMap<KnownSystem, Filter[]>();
  private imported?: KnownValueSet[];

  constructor(
    private readonly stated: ValueSetComposeInclude,
    private readonly scope: TerminologyScope,
  ) {
    this.system = textOf(stated.system);
    this.version = stated.version === '*' ? undefined : textOf(stated.version);
    this.filters = listed(stated.filter);
    const concepts = listed(stated.concept).filter(({ code }) => typeof code === 'string');
    this.enumerated = new Map(concepts.map((concept) => [concept.code, concept]));
  }

  get imports(): KnownValueSet[] {
    return (this.imported ??= textsOf(this.stated.valueSet).map((canonical) => this.scope.valueSet(canonical)));
  }

  /** Whether it filters, or takes all of, a code system that the definitions do not spell out. */
  get needsServer(): boolean {
    if (this.system === undefined || this.enumerated.size > 0) return false;
    if (STANDARD_SYSTEMS.has(this.system)) return this.filters.length > 0;
    const [{ gap, release }] = this.editions(this.system);
    return gap !== undefined || release !== undefined;
  }

  /** ValueSet.compose.include.version: `*` takes codes from all versions of the code system. */
  editions(system: string, version?: string): Editions {
    return this.scope.editions(system, this.version ?? version ?? textOf(this.stated.version));
  }

  contains(query: CodeQuery): Answer {
    const { system } = this;
    if (system === undefined && this.imports.length === 0) return NO;
    if (system !== undefined && query.system !== undefined && query.system !== system) return NO;
    const own = system === undefined ? YES : this.selects(system, query);
    if (this.imports.length === 0) return own;
    const narrowed = { ...query, system: query.system ?? system };
    return both(own, () => allOf(this.imports, (valueSet) => valueSet.contains(narrowed)));
  }

  private selects(system: string, { code, version }: CodeQuery): Answer {
    if (version !== undefined && this.isOtherVersion(system, version)) return NO;
    if (this.enumerated.size > 0) return answerOf(this.enumerated.has(code) || this.listsInOtherCase(system, code));
    return anyOf(this.editions(system, version), (edition) => {
      const found = edition.lookup(code);
      if (found.answer === 'no') return NO;
      const concept = found.answer === 'yes' ? found.concept : undefined;
      const passes = allOf(this.filtersOn(edition), (filter) => filter(code, concept));
      // The root of an `is-a` filter is a member even though its code system cannot be asked.
      const isNamed = this.filters.some(({ value }) => value === code);
      return found.answer === 'yes' || passes.answer !== 'yes' || isNamed ? passes : found;
    });
  }

  /** Two version strings are certainly different editions only if both editions are loaded. */
  private isOtherVersion(system: string, version: string): boolean {
    if (this.version === undefined || versionMatches(this.version, version)) return false;
    const [pinned] = this.editions(system);
    const [used] = this.scope.editions(system, version);
    return pinned.version !== used.version && pinned.version !== undefined && used.version === version;
  }

  private listsInOtherCase(system: string, code: string): boolean {
    const folded = code.toLowerCase();
    for (const member of this.enumerated.keys()) {
      if (member.length !== code.length || member.toLowerCase() !== folded) continue;
      if (system === LANGUAGES || system === MIME_TYPES) return true;
      const found = this.editions(system)[0].lookup(code);
      if (found.answer === 'yes' && found.concept.code === member) return true;
    }
    return false;
  }

  private filtersOn(edition: KnownSystem): Filter[] {
    const filters = this.compiled.get(edition) ?? this.filters.map((one) => compileFilter(one, edition));
    this.compiled.set(edition, filters);
    return filters;
  }
}

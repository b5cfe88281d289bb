import { LIMITS } from '../fhir/limits.js';
import { listed, textOf } from '../fhir/loose-json.js';
import { both, isUnknown, type Answer } from './answer.js';
import type { ConceptSet } from './concept-set.js';
import type { Concept, Designation, KnownSystem, Selection } from './concept.js';
import { designationIn } from './displays.js';
import { listedCodes } from './recorded/answers.js';
import { expansionGap } from './recorded/records.js';
import type { KnownValueSet, ValueSetEdition } from './value-set.js';

export interface ExpandedCode {
  system: string;
  version?: string;
  code: string;
  display?: string;
  definition?: string;
  /** It groups other codes and is not meant to be chosen. */
  abstract?: boolean;
  inactive?: boolean;
  deprecated?: boolean;
}

export interface Expansion {
  /** The codes that are certainly members, in the order of their definition. */
  codes: ExpandedCode[];
  /** Why there may be more, as clauses with names in backticks. Empty when `codes` is the whole value set. */
  gaps: string[];
}

export interface ExpansionOptions {
  /** Displays are in this language where there is a designation for it. */
  language?: string;
  /** The most codes wanted. */
  limit?: number;
}

interface StatedCode {
  code: string;
  display?: string;
  designation?: Designation[];
}

/** Codes that are produced only as they are needed, since a release can yield hundreds of thousands. */
interface Candidates {
  codes: Iterable<ExpandedCode>;
  gaps: string[];
}

export function expand(valueSet: KnownValueSet, { language, limit: wanted = Infinity }: ExpansionOptions): Expansion {
  const limit = Math.min(wanted, LIMITS.expansionCodes);
  const quick = new Expander(language, limit);
  let { codes, gaps } = quick.expand(valueSet);
  // An import that was cut short may have had its members among the codes that were not reached.
  if (quick.hasCut && codes.length < limit && limit < LIMITS.expansionCodes)
    ({ codes, gaps } = new Expander(language, LIMITS.expansionCodes).expand(valueSet));
  if (codes.length <= limit) return { codes, gaps };
  return { codes: codes.slice(0, limit), gaps: [...new Set([...gaps, tooMany(limit)])] };
}

/** One expansion under way. Imports are expanded once each, however often they are named. */
class Expander {
  hasCut = false;
  private readonly open = new Set<ValueSetEdition>();
  private readonly finished = new Map<ValueSetEdition, Expansion>();

  constructor(
    private readonly language: string | undefined,
    private readonly limit: number,
  ) {}

  expand({ edition }: KnownValueSet): Expansion {
    if (this.open.has(edition)) return { codes: [], gaps: [edition.circularity.reason] };
    const known = this.finished.get(edition);
    if (known) return known;
    this.open.add(edition);
    const composed = this.compose(edition);
    const expansion =
      composed.gaps.length > 0 ? this.withRecorded(edition, this.withStored(edition, composed)) : composed;
    this.open.delete(edition);
    this.finished.set(edition, expansion);
    return expansion;
  }

  private compose(edition: ValueSetEdition): Expansion {
    if (edition.includes.length === 0) return { codes: [], gaps: [edition.undefinedContent.reason] };
    const codes = new Map<string, ExpandedCode>();
    const gaps = new Set<string>();
    if (edition.malformation) return { codes: [], gaps: [edition.malformation.reason] };
    for (const set of edition.includes) {
      for (const candidate of this.candidates(set, gaps)) {
        const query = { system: candidate.system, code: candidate.code };
        const key = `${query.system}#${query.code}`;
        const member: Answer = both(set.contains(query), () => edition.keeps(query));
        if (member.answer === 'unknown') gaps.add(member.reason);
        if (member.answer !== 'yes' || codes.has(key)) continue;
        if (codes.size === this.limit) {
          this.hasCut = true;
          return { codes: [...codes.values()], gaps: [...gaps, tooMany(this.limit)] };
        }
        codes.set(key, candidate);
      }
    }
    return { codes: [...codes.values()], gaps: [...gaps] };
  }

  /** A list that holds all of a set's members. If there is none, the partial lists together, with their gaps added. */
  private *candidates(set: ConceptSet, gaps: Set<string>): Iterable<ExpandedCode> {
    const { system } = set;
    const edition = system === undefined ? undefined : set.editions(system)[0];
    if (edition && set.enumerated.size > 0) {
      for (const stated of set.enumerated.values()) yield this.lookUp(set, edition, stated);
      return;
    }
    const lists: Candidates[] = set.imports.map((valueSet) => this.expand(valueSet));
    if (edition) lists.unshift(this.codesOf(set, edition));
    const whole = lists.find((list) => list.gaps.length === 0);
    if (whole) return yield* whole.codes;
    for (const gap of lists.flatMap((list) => list.gaps)) gaps.add(gap);
    for (const list of lists) yield* list.codes;
  }

  private codesOf(set: ConceptSet, edition: KnownSystem): Candidates {
    const { release, concepts, gap } = edition;
    const gaps = gap ? [gap.reason] : [];
    const origin = { system: edition.url, version: set.version };
    if (!release)
      return { codes: concepts.map((concept) => this.describe(origin, { code: concept.code }, concept)), gaps };
    const selections = set.filters.map(({ property, op, value }) =>
      release.select({ property: String(property), op: String(op), value: String(value) }),
    );
    const undecided = selections.find(isUnknown);
    if (undecided) return { codes: [], gaps: [undecided.reason] };
    return { codes: this.selected(set, edition, selections as Selection[]), gaps };
  }

  private *selected(set: ConceptSet, edition: KnownSystem, [first, ...others]: Selection[]): Iterable<ExpandedCode> {
    for (const code of first?.codes() ?? edition.release?.allCodes() ?? []) {
      if (others.every((other) => other.has(code).answer !== 'no')) yield this.lookUp(set, edition, { code });
    }
  }

  private lookUp({ version }: ConceptSet, edition: KnownSystem, stated: StatedCode): ExpandedCode {
    const found = edition.lookup(stated.code);
    return this.describe({ system: edition.url, version }, stated, found.answer === 'yes' ? found.concept : undefined);
  }

  /** The definitions have the last word, since a local code system may have changed since the answer was recorded. */
  private withRecorded(edition: ValueSetEdition, composed: Expansion): Expansion {
    const { recorded } = edition;
    if (!recorded || composed.codes.length >= this.limit) return composed;
    const codes = new Map(composed.codes.map((item) => [`${item.system}#${item.code}`, item]));
    for (const item of listedCodes(recorded)) {
      const key = `${item.system}#${item.code}`;
      const known = codes.get(key);
      if (known) codes.set(key, { ...known, display: known.display ?? item.display });
      else if (edition.contains({ system: item.system, code: item.code }).answer === 'yes') codes.set(key, item);
    }
    const gap = expansionGap(recorded);
    return { codes: [...codes.values()], gaps: gap ? [gap.reason] : [] };
  }

  private withStored(edition: ValueSetEdition, composed: Expansion): Expansion {
    const { stored } = edition;
    if (!stored || (!stored.complete && stored.codes.length <= composed.codes.length)) return composed;
    const codes = stored.codes.map((item) => ({
      ...this.describe({ system: textOf(item.system) ?? '', version: textOf(item.version) }, item, undefined),
      abstract: item.abstract,
      inactive: item.inactive,
    }));
    return { codes, gaps: stored.complete ? [] : composed.gaps };
  }

  private describe(
    origin: Pick<ExpandedCode, 'system' | 'version'>,
    stated: StatedCode,
    concept: Concept | undefined,
  ): ExpandedCode {
    const own = textOf(stated.display);
    const translated =
      this.language &&
      designationIn(
        [
          ...(own === undefined ? [] : [{ value: own }]),
          ...listed(stated.designation),
          ...(concept?.designations ?? []),
        ],
        this.language,
      );
    const { definition, abstract, inactive, deprecated } = concept ?? {};
    const display = textOf(translated) ?? own ?? concept?.display;
    return {
      system: origin.system,
      version: origin.version,
      code: stated.code,
      display,
      definition,
      abstract,
      inactive,
      deprecated,
    };
  }
}

function tooMany(limit: number): string {
  return `the value set has more than ${limit.toLocaleString('en')} codes, the limit for this expansion`;
}

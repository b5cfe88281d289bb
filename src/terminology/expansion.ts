import { LIMITS } from '../fhir/limits.js';
import { listed, textOf } from '../fhir/loose-json.js';
import { both, type Answer } from './answer.js';
import type { ConceptSet } from './concept-set.js';
import type { Concept, Designation } from './concept.js';
import { designationIn } from './displays.js';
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

/** One expansion under way. Imports are expanded once each, however often they are named. */
export class Expander {
  private readonly limit: number;
  private readonly open = new Set<ValueSetEdition>();
  private readonly finished = new Map<ValueSetEdition, Expansion>();

  constructor(private readonly options: ExpansionOptions) {
    this.limit = Math.min(options.limit ?? Infinity, LIMITS.expansionCodes);
  }

  expand({ edition, gap }: KnownValueSet): Expansion {
    if (!edition) return { codes: [], gaps: gap ? [gap.reason] : [] };
    if (this.open.has(edition)) return { codes: [], gaps: [edition.circularity.reason] };
    const known = this.finished.get(edition);
    if (known) return known;
    this.open.add(edition);
    const composed = this.compose(edition);
    const expansion = composed.gaps.length > 0 ? this.withStored(edition, composed) : composed;
    this.open.delete(edition);
    this.finished.set(edition, expansion);
    return expansion;
  }

  /** Cuts an expansion to the size that was asked for. */
  cut({ codes, gaps }: Expansion): Expansion {
    if (codes.length <= this.limit) return { codes, gaps };
    return { codes: codes.slice(0, this.limit), gaps: [...new Set([...gaps, tooMany(this.limit)])] };
  }

  private compose(edition: ValueSetEdition): Expansion {
    if (edition.includes.length === 0) return { codes: [], gaps: [edition.undefinedContent.reason] };
    const codes = new Map<string, ExpandedCode>();
    const gaps = new Set<string>();
    for (const set of edition.includes) {
      for (const candidate of this.candidates(set, gaps)) {
        const query = { system: candidate.system, code: candidate.code };
        const key = `${query.system}#${query.code}`;
        const member: Answer = both(set.contains(query), () => edition.keeps(query));
        if (member.answer === 'unknown') gaps.add(member.reason);
        if (member.answer !== 'yes' || codes.has(key)) continue;
        if (codes.size === LIMITS.expansionCodes) {
          return { codes: [...codes.values()], gaps: [...gaps, tooMany(LIMITS.expansionCodes)] };
        }
        codes.set(key, candidate);
      }
    }
    return { codes: [...codes.values()], gaps: [...gaps] };
  }

  /** The shortest list that is sure to hold a set's members, or the best part of one. */
  private candidates(set: ConceptSet, gaps: Set<string>): ExpandedCode[] {
    const { system } = set;
    const edition = system === undefined ? undefined : set.editions(system)[0];
    if (edition && set.enumerated.size > 0) {
      return [...set.enumerated.values()].map((stated) => {
        const found = edition.lookup(stated.code);
        return this.describe(
          { system: edition.url, version: set.version },
          stated,
          found.answer === 'yes' ? found.concept : undefined,
        );
      });
    }
    const lists = set.imports.map((valueSet) => this.expand(valueSet));
    if (edition) {
      const origin = { system: edition.url, version: set.version };
      const codes = edition.concepts.map((concept) => this.describe(origin, { code: concept.code }, concept));
      lists.unshift({ codes, gaps: edition.gap ? [edition.gap.reason] : [] });
    }
    const whole = lists.find((list) => list.gaps.length === 0);
    if (whole) return whole.codes;
    for (const gap of lists.flatMap((list) => list.gaps)) gaps.add(gap);
    return lists.flatMap((list) => list.codes);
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
    const designations = [
      ...(own === undefined ? [] : [{ value: own }]),
      ...listed(stated.designation),
      ...(concept?.designations ?? []),
    ];
    const translated = designationIn(designations, this.options.language);
    const { definition, abstract, inactive, deprecated } = concept ?? {};
    const display = textOf(translated) ?? own ?? concept?.display;
    return { ...origin, code: stated.code, display, definition, abstract, inactive, deprecated };
  }
}

function tooMany(limit: number): string {
  return `the value set has more than ${limit.toLocaleString('en')} codes, the limit for this expansion`;
}

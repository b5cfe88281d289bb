import type { Definitions } from '../fhir/definitions.js';
import { elementTree, type ElementTree } from '../fhir/element-tree.js';
import { isResource, type StructureDefinition, type ValueSet } from '../fhir/types.js';
import { readDocument } from '../formats/read.js';
import { SnapshotError } from '../snapshot/error.js';
import { resolveProfile } from '../snapshot/resolve.js';
import type { Answers } from '../terminology/recorded/answers.js';
import type { ExpandedCode, Expansion } from '../terminology/terminology.js';
import { createChecker, type Checker, type CheckerOptions, type Report } from '../validator/checker.js';
import type { LanguageOptions } from './types.js';

/** An element or slice of a snapshot, with the StructureDefinition that it is in. */
export interface ProfileElement {
  structure: StructureDefinition;
  tree: ElementTree;
}

/** What the features share: the definitions, the validator, and the last text's report. */
export class Workspace {
  readonly checker: Checker;
  private last?: { text: string; options: string; report: Report };
  private readonly expansions = new Map<string, Expansion>();

  constructor(
    readonly definitions: Definitions,
    options: CheckerOptions,
  ) {
    this.checker = createChecker(definitions, options);
  }

  /** An editor asks many things of one text, so its report is kept until the text changes. */
  report(text: string, options: LanguageOptions): Report {
    if (this.last?.text !== text || this.last.options !== JSON.stringify(options)) {
      this.last = { text, options: JSON.stringify(options), report: this.check(text, options) };
    }
    return this.last.report;
  }

  learn(answers: readonly Answers[]): void {
    for (const one of answers) this.checker.terminology.learn(one);
    this.last = undefined;
  }

  check(input: string | object, options: LanguageOptions): Report {
    const { profile, otherProfiles = [], profilesAt } = options;
    const source = readDocument(input, this.definitions);
    // Matching passes over a chosen profile of another type. That suits a Bundle's entries, but is a mistake in one resource.
    const isBundle = isResource(source.value) && source.value.resourceType === 'Bundle';
    const match = options.match && (!profile || (isBundle && this.typeOf(profile) !== 'Bundle'));
    const profiles = profile ? [profile, ...otherProfiles] : otherProfiles;
    return this.checker.check(source, { profiles, profilesAt, match, resources: true, trace: true });
  }

  /** The type that a profile constrains, without reading the profile. */
  typeOf(profile: string): string | undefined {
    return this.definitions.find(profile, 'StructureDefinition')?.entry.type;
  }

  /** A profile's root element. Undefined if the profile is missing or has no snapshot, which the validator reports. */
  profile(canonical: string | undefined): ProfileElement | undefined {
    const profile = canonical ? this.profileOrFault(canonical) : undefined;
    return typeof profile === 'string' ? undefined : profile;
  }

  profileOrFault(canonical: string): ProfileElement | string {
    try {
      const structure = resolveProfile(canonical, this.definitions);
      const elements = structure?.snapshot?.element;
      if (structure && elements?.length) return { structure, tree: elementTree(elements) };
      return `The profile \`${canonical}\` is not among the definitions.`;
    } catch (error) {
      if (error instanceof SnapshotError) return error.message;
      throw error;
    }
  }

  /** The codes that can be chosen from a value set, as far as they are known offline. */
  codes(valueSet: string): ExpandedCode[] {
    return this.expand(valueSet, valueSet).codes;
  }

  /** Whether `codes` lists every code of a value set. */
  knowsAllOf(valueSet: string): boolean {
    return this.expand(valueSet, valueSet).gaps.length === 0;
  }

  systemCodes(system: string): ExpandedCode[] {
    if (!this.definitions.find(system, 'CodeSystem')) return [];
    const all: ValueSet = { resourceType: 'ValueSet', status: 'active', compose: { include: [{ system }] } };
    return this.expand(`system ${system}`, all).codes;
  }

  private expand(key: string, valueSet: string | ValueSet): Expansion {
    let expansion = this.expansions.get(key);
    if (!expansion) {
      const { codes, gaps } = this.checker.terminology.expand(valueSet);
      expansion = { codes: codes.filter((code) => !code.abstract && !code.inactive), gaps };
      this.expansions.set(key, expansion);
    }
    return expansion;
  }
}

// Finds the references whose targets are not in the data set. A target may come later than a reference to it, so this
// is decided only at the end.
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import type { Definitions } from '../fhir/definitions.js';
import { aType, quote } from '../issues/wording.js';
import { MOST_SAMPLES, type Location } from './causes.js';
import { HashCounts, hashOf } from './hash-counts.js';
import { targetOf, type BatchReferences, type ReferenceUse, type Target } from './references.js';

/** The references of one element that fail in the same way. */
export interface BrokenReferences {
  element: string;
  problem: 'missing' | 'wrong-type';
  count: number;
  /** The message, which quotes the first of the references as an example. */
  message: string;
  samples: { reference: string; location: Location }[];
}

export interface ReferenceSummary {
  resolved: number;
  /** References that cannot be checked: to other servers, by a search, or by an identifier alone. */
  notFollowed: number;
  /** Most references first. */
  broken: BrokenReferences[];
}

const USES_PER_PAGE = 2048;

export class ReferenceIndex {
  private readonly names = new HashCounts();
  /**
   * References whose target has not been seen yet. `waiting` has their counts, and `pages` the first use of each,
   * compressed to save memory.
   */
  private readonly waiting = new HashCounts();
  private readonly pages: Uint8Array[] = [];
  private page: ReferenceUse[] = [];
  private resolved = 0;
  private logical = 0;

  constructor(private readonly definitions: Definitions) {}

  add({ names, uses, resolved, logical }: BatchReferences): void {
    for (const name of names) this.names.add(name);
    this.resolved += resolved;
    this.logical += logical;
    for (const use of uses.values()) {
      if (!use.hasWrongType && this.has(targetOf(use.reference, this.definitions))) this.resolved += use.count;
      else if (this.waiting.add(keyOf(use), use.count)) this.page.push(use);
    }
    if (this.page.length < USES_PER_PAGE) return;
    this.pages.push(deflateSync(strToU8(JSON.stringify(this.page)), { level: 1 }));
    this.page = [];
  }

  /** `types` lists the resource types in the data set. */
  summarise(types: readonly string[]): ReferenceSummary {
    const summary: ReferenceSummary = { resolved: this.resolved, notFollowed: this.logical, broken: [] };
    const groups = new Map<string, BrokenReferences>();
    for (const use of this.waitingUses()) {
      const { element, reference, location } = use;
      const count = this.waiting.get(keyOf(use));
      const target = targetOf(reference, this.definitions);
      if (!use.hasWrongType && this.has(target)) summary.resolved += count;
      else if (!use.hasWrongType && target.isElsewhere) summary.notFollowed += count;
      else {
        const { problem, message, kind } = this.diagnose(use, target, types);
        const key = `${element} ${kind} ${target.type}`;
        const group = groups.get(key) ?? { element, problem, count: 0, message, samples: [] };
        groups.set(key, group);
        group.count += count;
        if (group.samples.length < MOST_SAMPLES) group.samples.push({ reference, location });
      }
    }
    return { ...summary, broken: [...groups.values()].sort((a, b) => b.count - a.count) };
  }

  private has({ names }: Target): boolean {
    return names.some((name) => this.names.get(hashOf(name)) > 0);
  }

  private *waitingUses(): Generator<ReferenceUse> {
    for (const page of this.pages) yield* JSON.parse(strFromU8(inflateSync(page))) as ReferenceUse[];
    yield* this.page;
  }

  private diagnose(
    { element, reference, hasWrongType }: ReferenceUse,
    { type, names: [name = ''] }: Target,
    types: readonly string[],
  ): Pick<BrokenReferences, 'problem' | 'message'> & { kind: string } {
    if (hasWrongType) {
      const message = `${quote(element)} refers to a type that it does not allow, as in ${quote(reference)}.`;
      return { problem: 'wrong-type', kind: 'not allowed', message };
    }
    const actual = type && types.find((other) => this.has({ names: [other + name.slice(type.length)] }));
    if (type && actual) {
      const message = `${quote(element)} names the wrong type, as in ${quote(reference)}: in the data, that is ${aType(actual)}.`;
      return { problem: 'wrong-type', kind: 'other type', message };
    }
    const hint = type && !types.includes(type) ? ` The data has no ${quote(type)} at all.` : '';
    const message = `${quote(element)} refers to what is not in the data, such as ${quote(reference)}.${hint}`;
    return { problem: 'missing', kind: 'missing', message };
  }
}

function keyOf({ element, reference }: ReferenceUse): number {
  return hashOf(`${element} ${reference}`);
}

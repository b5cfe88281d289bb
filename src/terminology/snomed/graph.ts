// The concepts of a SNOMED CT release and the links between them. A concept is known by its position among the ids.
import { positionIn, type ReleaseIndex } from '../release-index.js';

export interface SnomedFacts {
  /** `http://snomed.info/sct/<edition's module>/version/<date>`. */
  version: string;
  /** The date of each module in the release. */
  modules: Record<string, string>;
  /** The namespaces of the extensions that have concepts in the release. */
  namespaces: string[];
  /** Concepts have parents that are not in the release: it is an extension without its edition. */
  lacksEdition: boolean;
}

/** A concept's record in the table `descriptions`: its preferred terms first. */
export type Description = [term: string, language: string, inactive?: 1];

/** For each concept, a list of numbers. `attributes` has three for each relationship: type, value and group. */
export type LinkName = 'parents' | 'children' | 'members' | 'attributes';

/** Has a 1 at the position of each concept that is in the set. */
export type ConceptMask = Uint8Array;

/** All the concepts' lists end to end, and where each starts. */
type LinkList = Record<'starts' | 'items', Uint32Array>;

export const IDENTIFIER = /^[1-9]\d{5,17}$/;

/** The extension that issued an id, if it has the long form (SNOMED CT Release File Specification, section 6). */
export function namespaceOf(id: string): string | undefined {
  return id.length > 10 && id.at(-3) === '1' ? id.slice(-10, -3) : undefined;
}

export class SnomedGraph {
  private readonly linkLists = new Map<LinkName, LinkList>();
  private sortedIds?: BigUint64Array;
  private activeMask?: ConceptMask;
  private concreteValues?: (string | number)[];

  constructor(private readonly index: ReleaseIndex<SnomedFacts>) {}

  get facts(): SnomedFacts {
    return this.index.facts;
  }

  get size(): number {
    return this.ids.length;
  }

  get active(): ConceptMask {
    return (this.activeMask ??= new Uint8Array(this.index.section('active')));
  }

  /** -1 if the release has no such concept. */
  find(id: string): number {
    return IDENTIFIER.test(id) ? positionIn(this.ids, BigInt(id)) : -1;
  }

  idOf(concept: number): string {
    return String(this.ids[concept]);
  }

  descriptions(concept: number): Description[] {
    return this.index.record('descriptions', concept) as Description[];
  }

  links(name: LinkName, concept: number): Uint32Array {
    const { starts, items } = this.linkList(name);
    return items.subarray(starts[concept], starts[concept + 1]);
  }

  private linkList(name: LinkName): LinkList {
    let list = this.linkLists.get(name);
    if (!list) {
      const [starts, items] = [`${name}.starts`, name].map((section) => new Uint32Array(this.index.section(section)));
      this.linkLists.set(name, (list = { starts: starts as Uint32Array, items: items as Uint32Array }));
    }
    return list;
  }

  /** An attribute's value that is past the last concept stands for a number or a string. */
  concreteValue(value: number): string | number | undefined {
    return (this.concreteValues ??= this.index.record('concrete', 0) as (string | number)[])[value - this.size];
  }

  /** What `*` stands for: the active concepts of the hierarchy. */
  wildcard(): ConceptMask {
    const [parents, children] = [this.linkList('parents').starts, this.linkList('children').starts];
    return this.active.map((active, at) =>
      parents[at] === parents[at + 1] && children[at] === children[at + 1] ? 0 : active,
    );
  }

  emptyMask(): ConceptMask {
    return new Uint8Array(this.size);
  }

  /** The concepts that links lead to from those of a set: in one step, or in any number. */
  follow(from: ConceptMask, name: Exclude<LinkName, 'attributes'>, steps: 'one' | 'all'): ConceptMask {
    const reached = this.emptyMask();
    const queue = conceptsIn(from);
    for (const concept of queue) {
      for (const next of this.links(name, concept)) {
        if (steps === 'all' && !reached[next] && !from[next]) queue.push(next);
        reached[next] = 1;
      }
    }
    return reached;
  }

  private get ids(): BigUint64Array {
    return (this.sortedIds ??= new BigUint64Array(this.index.section('ids')));
  }
}

export function conceptsIn(mask: ConceptMask): number[] {
  const concepts: number[] = [];
  for (let at = mask.indexOf(1); at >= 0; at = mask.indexOf(1, at + 1)) concepts.push(at);
  return concepts;
}

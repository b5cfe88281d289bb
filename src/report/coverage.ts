// Must-support coverage: how many resources have a value for each must-support element and slice of a profile.
import { CORE_STRUCTURE } from '../fhir/canonical.js';
import type { ElementTree } from '../fhir/element-tree.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import type { StructureDefinition } from '../fhir/types.js';
import type { Report, ResourceResult } from '../validator/checker.js';
import { hasContent, mustSupportElements } from '../validator/matching/must-support.js';

export interface ProfileCoverage {
  url: string;
  name: string;
  /** The number of resources that were checked against the profile. */
  resources: number;
  /** In the profile's order. `resources` is how many fill the element. */
  elements: { id: string; resources: number }[];
}

const flagged = new WeakMap<ElementTree, ElementTree[]>();

/** Counts coverage from each report's `matches`, which say which profile elements each node was checked against. */
export class CoverageCounter {
  private readonly profiles = new Map<ElementTree, StructureDefinition>();
  private readonly fills = new Map<ElementTree, { resources: number; last: InstanceNode }>();

  add({ matches, resources = [], resourceNodes = [] }: Report): void {
    let results: Map<InstanceNode, ResourceResult | undefined> | undefined;
    // The validator applies FHIR's vital signs profiles automatically. Their must-support flags are not the guide's.
    const isImplied = (url: string, node: InstanceNode): boolean => {
      if (!url.startsWith(CORE_STRUCTURE)) return false;
      results ??= new Map(resourceNodes.map((each, at) => [each, resources[at]]));
      return !results.get(node)?.profiles.some((each) => each.url === url && each.basis !== 'required');
    };
    matches?.forEach((matched, node) => {
      for (const { tree, structure } of matched) {
        if (tree.parent) {
          if (tree.element.mustSupport) this.fill(tree, node);
        } else if (node.type.kind === 'resource') {
          this.fill(tree, node);
          if (!this.profiles.has(tree) && !isImplied(structure.url, node)) this.profiles.set(tree, structure);
        }
      }
    });
  }

  finish(): ProfileCoverage[] {
    const countOf = (tree: ElementTree): number => this.fills.get(tree)?.resources ?? 0;
    return [...this.profiles].map(([root, { url, name = url }]) => {
      if (!flagged.has(root)) flagged.set(root, mustSupportElements(root));
      const trees = flagged.get(root) ?? [];
      const elements = trees.map((tree) => ({ id: tree.element.id ?? tree.element.path, resources: countOf(tree) }));
      return { url, name, resources: countOf(root), elements };
    });
  }

  private fill(tree: ElementTree, node: InstanceNode): void {
    const resource = tree.parent ? (node.parent ?? node).resource : node;
    const known = this.fills.get(tree);
    if (known?.last === resource || (tree.parent && !hasContent(node))) return;
    if (!known) return void this.fills.set(tree, { resources: 1, last: resource });
    known.resources++;
    known.last = resource;
  }
}

export function mergeCoverage(total: Map<string, ProfileCoverage>, part: readonly ProfileCoverage[]): void {
  for (const coverage of part) {
    // Two versions of a profile may flag different elements.
    const key = [coverage.url, ...coverage.elements.map(({ id }) => id)].join(' ');
    const known = total.get(key);
    if (!known) total.set(key, coverage);
    else {
      known.resources += coverage.resources;
      known.elements.forEach((element, at) => (element.resources += coverage.elements[at]?.resources ?? 0));
    }
  }
}

/**
 * The ids, without the resource type, of the elements that no resource fills. Children of such an element are omitted.
 */
export function neverFilled({ elements }: ProfileCoverage): string[] {
  const empty = elements.filter(({ resources }) => resources === 0).map(({ id }) => id);
  const outermost = empty.filter((id) => !empty.some((other) => id.startsWith(`${other}.`)));
  return outermost.map((id) => id.slice(id.indexOf('.') + 1));
}

export function filledCount({ elements }: ProfileCoverage): number {
  return elements.filter(({ resources }) => resources > 0).length;
}

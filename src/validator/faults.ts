import type { InstanceNode } from '../fhir/instance-node.js';

/** Remembers where an instance is already known to be wrong, so that one mistake does not set off other rules. */
export class Faults {
  // Made on first use: most instances have no fault.
  private unreadable?: Set<InstanceNode>;
  private attempted?: Map<InstanceNode, Set<string>>;
  /** For each node, the relative paths of the faulty elements below it. */
  private below?: Map<InstanceNode, Set<string>>;

  /** Notes that the node's value is not of its type, so that later checks pass over it. */
  markUnreadable(node: InstanceNode): void {
    (this.unreadable ??= new Set()).add(node);
    if (node.parent) this.mark(node.parent, node.name);
  }

  isUnreadable(node: InstanceNode): boolean {
    return this.unreadable?.has(node) ?? false;
  }

  /** Notes that this child is misspelt, null or empty. That has its own error, so it is not also reported as missing. */
  markAttempted(parent: InstanceNode, name: string): void {
    this.attempted ??= new Map();
    this.attempted.set(parent, (this.attempted.get(parent) ?? new Set<string>()).add(name));
  }

  wasAttempted(parent: InstanceNode, name: string): boolean {
    return this.attempted?.get(parent)?.has(name) ?? false;
  }

  /** Notes that this child of the parent has an error. */
  mark(parent: InstanceNode, name: string): void {
    this.below ??= new Map();
    let path = name;
    for (let at: InstanceNode | undefined = parent; at; at = at.parent) {
      const paths = this.below.get(at) ?? new Set<string>();
      if (paths.has(path)) return;
      this.below.set(at, paths.add(path));
      path = `${at.name}.${path}`;
    }
  }

  hasAnyBelow(node: InstanceNode): boolean {
    return this.below?.has(node) ?? false;
  }

  /** Whether a check on the node that reads these names reaches a faulty element, which may be why the check fails. */
  touches(node: InstanceNode, words: ReadonlySet<string>): boolean {
    const paths = this.below?.get(node);
    if (!paths) return false;
    for (const path of paths) if (path.split('.').every((step) => words.has(step))) return true;
    return false;
  }
}

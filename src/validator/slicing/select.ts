import type { InstanceNode } from '../../fhir/instance-node.js';
import { mayBeElsewhere } from '../../fhir/reference-scope.js';
import type { StructureDefinition } from '../../fhir/types.js';
import { referenceText } from '../resolve-reference.js';
import { isOfKind } from '../resource-kinds.js';
import type { Run } from '../run.js';
import type { SliceTest } from './analyse.js';
import type { PathStep } from './discriminator-path.js';

/** What an item has at a discriminator's path. */
export interface Found {
  path: string;
  nodes: readonly InstanceNode[];
  /** References on the way that lead out of the instance. */
  unresolved: readonly string[];
  endsAtTarget: boolean;
}

/** One item on its way to a slice. It follows each discriminator's path once, however many slices ask. */
export class Selection {
  private readonly found: Found[] = [];

  constructor(
    readonly item: InstanceNode,
    /** The profile that has the slices. */
    readonly profile: StructureDefinition,
    readonly run: Run,
    /** Whether a miss must say how near it is, and why. That is costly, and needed only for a message. */
    readonly explains: boolean,
  ) {}

  at({ path, steps }: SliceTest): Found {
    for (const known of this.found) if (known.path === path) return known;
    const unresolved: string[] = [];
    let nodes = [this.item];
    for (const step of steps) {
      const next: InstanceNode[] = [];
      for (const node of nodes) this.take(step, node, next, unresolved);
      nodes = next;
    }
    const found = { path, nodes, unresolved, endsAtTarget: steps.at(-1)?.kind === 'resolve' };
    this.found.push(found);
    return found;
  }

  private take(step: PathStep, node: InstanceNode, into: InstanceNode[], unresolved: string[]): void {
    if (step.kind === 'extension') {
      for (const extension of node.extensions(step.url)) into.push(extension);
    } else if (step.kind === 'type') {
      if (isOfKind(node.type, step.name)) into.push(node);
    } else if (step.kind === 'resolve') {
      const [target, text] = [this.run.resolve(node), referenceText(node)];
      if (target) into.push(target);
      else if (text && mayBeElsewhere(node, text)) unresolved.push(text);
    } else if (step.name === 'value' && node.type.kind === 'primitive') {
      if (node.value !== undefined) into.push(node);
    } else {
      for (const child of node.children) {
        if (child.name === step.name || child.property?.key === step.name) into.push(child);
      }
    }
  }
}

import type { Item } from './items.js';
import { linkTo } from '../addresses/links.js';
import type { Artifact, Usage } from '../model.js';
import type { Scope } from '../addresses/site-map.js';

/** Adds a guide's artifacts to the `usedBy` of those that they name, in this guide or a sibling. */
export function recordUsages(items: readonly Item[], { guide, project }: Scope): void {
  const found = new Map<string, Artifact | undefined>();
  for (const { artifact: by, mentions } of items) {
    const claimed = (by.example?.profiles ?? []).map((target) => ({ target, kind: 'example' as const }));
    const seen = new Map<Artifact, Set<Usage['kind']>>();
    for (const { target, kind: stated } of [...claimed, ...mentions.targets]) {
      if (!found.has(target)) found.set(target, linkTo(target, guide, project)?.artifact);
      const used = found.get(target);
      if (!used || used === by) continue;
      // A profile in the `meta.profile` of a Bundle's entry or of a definition does not make the artifact an example of it.
      const kind = stated === 'example' && !by.example?.profiles.includes(used.url ?? '') ? 'refers' : stated;
      const kinds = seen.get(used) ?? new Set();
      if (!kinds.has(kind) && (kind !== 'refers' || kinds.size === 0)) used.usedBy.push({ kind, by, guide });
      seen.set(used, kinds.add(kind));
    }
  }
}

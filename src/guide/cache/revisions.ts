import { withoutVersion } from '../../fhir/canonical.js';
import { entryOf } from '../../fhir/source.js';
import type { Item } from '../artifacts/items.js';
import { Memo } from './memo.js';

/** Tokens that stay the same from one load to the next for as long as what they stand for does. */
export interface Revisions {
  /** An artifact together with the definitions that its snapshot and its verdict rest on. */
  of(item: Item): object;
  /** All of the guide's definitions. */
  whole: object;
}

interface History {
  bySlug: Map<string, { hash: string; token: object }>;
  whole: object;
}

const histories = new Memo<History>();

/** `surroundings` is all that bears on the guide from outside its resources, compared by identity. */
export function revisionsOf(location: string, items: readonly Item[], surroundings: readonly unknown[]): Revisions {
  // A definition that comes, goes or changes its kind, and any supplement, can bear on artifacts that do not name it.
  const outline = items
    .filter(({ artifact }) => artifact.url !== undefined)
    .map(({ artifact, source: { resource, hash } }) => [
      entryOf(artifact.resource),
      resource.baseDefinition,
      resource.supplements && hash,
    ]);
  const history = histories.get(location, [JSON.stringify(outline), ...surroundings], () => ({
    bySlug: new Map(),
    whole: {},
  }));
  const changed = items.filter(({ artifact, source }) => history.bySlug.get(artifact.slug)?.hash !== source.hash);
  if (changed.some(({ artifact }) => artifact.url !== undefined)) history.whole = {};
  for (const { artifact, source } of withDependants(changed, items)) {
    history.bySlug.set(artifact.slug, { hash: source.hash, token: {} });
  }
  const tokens = new Map(items.map((item) => [item, history.bySlug.get(item.artifact.slug)?.token]));
  return { of: (item) => tokens.get(item) ?? {}, whole: history.whole };
}

/** A reference's target profile is not followed: it matters only where the target is at hand, as in a Bundle. */
function withDependants(changed: readonly Item[], items: readonly Item[]): Set<Item> {
  const dependants = new Map<string, Set<Item>>();
  for (const item of items) {
    const named = item.mentions.targets.filter(({ kind }) => kind !== 'target').map(({ target }) => target);
    for (const url of [...named, ...(item.artifact.example?.profiles ?? [])].map(withoutVersion)) {
      dependants.set(url, (dependants.get(url) ?? new Set<Item>()).add(item));
    }
  }
  const affected = new Set(changed);
  for (const { artifact } of affected) {
    for (const dependant of dependants.get(artifact.url ?? '') ?? []) affected.add(dependant);
  }
  return affected;
}

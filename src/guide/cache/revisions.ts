import { withoutVersion } from '../../fhir/canonical.js';
import { entryOf } from '../../fhir/source.js';
import type { Item } from '../artifacts/items.js';
import { Memo } from './memo.js';

/** Cache keys for `Memo`: each token is the same object from one load to the next until what it covers changes. */
export interface Revisions {
  /** The token that covers an artifact and the definitions that its snapshot and its validation depend on. */
  of(item: Item): object;
  /** The token that covers all of the guide's definitions. */
  whole: object;
}

interface History {
  bySlug: Map<string, { hash: string; token: object }>;
  whole: object;
}

const histories = new Memo<History>();

/** `externalInputs` is everything besides the guide's resources that affects it. If one changes, all tokens do. */
export function revisionsOf(location: string, items: readonly Item[], externalInputs: readonly unknown[]): Revisions {
  // Adding or removing a definition, changing its kind, or editing a code system supplement can affect artifacts that
  // do not refer to it, so any of these renews every token.
  const outline = items
    .filter(({ artifact }) => artifact.url !== undefined)
    .map(({ artifact, source: { resource, hash } }) => [
      entryOf(artifact.resource),
      resource.baseDefinition,
      resource.supplements && hash,
    ]);
  const history = histories.get(location, [JSON.stringify(outline), ...externalInputs], () => ({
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

/**
 * The changed items and all that refer to them, directly or not. A Reference's target profile is not followed: it
 * matters only where the referenced resource can be resolved, as in a Bundle.
 */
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

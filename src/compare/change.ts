// What a comparison of two versions of a guide is made from, and what it finds.
import type { Definitions } from '../fhir/definitions.js';
import type { Resource } from '../fhir/types.js';
import type { ChangeLabels } from '../i18n/labels.js';
import type { Issue } from '../issues/issue.js';

/** The part of a guide that is compared. */
export interface GuideVersion {
  metadata: { packageId: string; version: string };
  definitions: Definitions;
  artifacts: readonly GuideArtifact[];
}

export interface GuideArtifact {
  resource: Resource;
  slug: string;
  title: string;
  example?: { profiles: readonly string[]; invalidOnPurpose: boolean };
}

export interface Pair<T> {
  before: T;
  after: T;
}

/** Senders make data or requests, and receivers accept them. */
export type Party = 'senders' | 'receivers';

export type Property = keyof ChangeLabels['properties'];
export type Reason = keyof ChangeLabels['reasons'];

/** Whose systems a change can break, and why. It is compatible if it breaks nobody's. */
export interface Impact {
  breaks: readonly Party[];
  reason: Reason;
}

export interface Change extends Impact, Partial<Pair<string>> {
  /** An element's id, a parameter's name, or a resource type in a capability statement. */
  element?: string;
  property: Property;
}

export interface ChangedArtifact {
  resourceType: string;
  url: string;
  title: string;
  /** In the new version; absent if it was removed. */
  slug?: string;
  changes: Change[];
}

/** An old example that the new version refuses, or can no longer decide. */
export interface AffectedExample {
  slug: string;
  title: string;
  verdict: 'invalid' | 'incomplete';
  /** Only those that the old version did not report. */
  issues: Issue[];
}

export interface Comparison extends Pair<GuideVersion['metadata']> {
  artifacts: ChangedArtifact[];
  examplesChecked: number;
  examples: AffectedExample[];
  /** Packages that either version depends on and that could not be had, so that their rules were not compared. */
  missingDependencies: string[];
}

export const compatible = (reason: Reason): Impact => ({ breaks: [], reason });
export const forSenders = (reason: Reason): Impact => ({ breaks: ['senders'], reason });
export const forReceivers = (reason: Reason): Impact => ({ breaks: ['receivers'], reason });
export const forBoth = (reason: Reason): Impact => ({ breaks: ['senders', 'receivers'], reason });

/** For a rule on data, from whether it now refuses something that it allowed, and allows something that it refused. */
export function impactOf(isNarrower: boolean, isWider: boolean): Impact {
  if (isNarrower) return isWider ? forBoth('replaced') : forSenders('narrowed');
  return isWider ? forReceivers('widened') : compatible('equivalent');
}

/** A list of one change, or an empty one if the two values are the same. */
export function changeOf(property: Property, before: unknown, after: unknown, impact: Impact): Change[] {
  const [was, is] = [shown(before), shown(after)];
  return was === is ? [] : [{ property, before: was, after: is, ...impact }];
}

/** A change for the members that a list lost, and one for those that it gained. */
export function membersChanged(
  property: Property,
  { before, after }: Pair<Iterable<string>>,
  removal: Impact,
  addition: Impact,
): Change[] {
  const [was, is] = [new Set(before), new Set(after)];
  const [removed, added] = [[...was].filter((item) => !is.has(item)), [...is].filter((item) => !was.has(item))];
  return [...changeOf(property, removed, undefined, removal), ...changeOf(property, undefined, added, addition)];
}

/** Says only that these fields changed, since their text is too long to show. */
export function wordingChanged(values: Pair<object>, fields: readonly string[]): Change[] {
  const { before, after } = both(values, (value) => value as Record<string, unknown>);
  // Inherited Markdown has its links made absolute, which is no change of wording.
  const textOf = (value: unknown): string | undefined => shown(value)?.replace(/\]\([^()\s]*\)/g, ']');
  const changed = fields.filter((field) => textOf(before[field]) !== textOf(after[field]));
  return changeOf('documentation', undefined, changed, compatible('wording'));
}

export function within(element: string, changes: Change[]): Change[] {
  return changes.map((change) => ({ element, ...change }));
}

export function both<T, R>({ before, after }: Pair<T>, read: (value: T, side: keyof Pair<T>) => R): Pair<R> {
  return { before: read(before, 'before'), after: read(after, 'after') };
}

/** Matches the items of two lists by the first of `keys` that they share. Removed items come last. */
export function paired<T>(
  { before, after }: Pair<readonly T[]>,
  ...keys: ((item: T) => string | undefined)[]
): Partial<Pair<T>>[] {
  const pairs: Partial<Pair<T>>[] = after.map((item) => ({ after: item }));
  const unmatched = new Set(before);
  for (const keyOf of keys) {
    const byKey = new Map([...unmatched].reverse().map((item) => [keyOf(item), item]));
    byKey.delete(undefined);
    for (const pair of pairs) {
      const match = pair.before === undefined ? byKey.get(keyOf(pair.after as T)) : undefined;
      if (match !== undefined && unmatched.delete(match)) pair.before = match;
    }
  }
  return [...pairs, ...[...unmatched].map((item) => ({ before: item }))];
}

/** A value as text. The order of an object's properties has no meaning in JSON, so they are sorted. */
export function shown(value: unknown): string | undefined {
  if (value === undefined || typeof value === 'string') return value;
  if (Array.isArray(value)) return value.map(shown).join(', ') || undefined;
  return JSON.stringify(value, (_, inner: unknown) =>
    inner && typeof inner === 'object' && !Array.isArray(inner)
      ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  );
}

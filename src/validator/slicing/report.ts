import type { InstanceNode } from '../../fhir/instance-node.js';
import { SLICE } from '../../issues/rules/slicing.js';
import type { ElementRules } from '../element-rules.js';
import type { Finding } from '../findings.js';
import { changeTo, removal } from '../fixes.js';
import type { Fix } from '../../issues/issue.js';
import type { Items } from '../profile-walk.js';
import type { Run } from '../run.js';
import { plural, quote, quoteList } from '../../issues/wording.js';
import type { SliceMatcher } from './analyse.js';
import { describeSlice } from './describe.js';
import { fitOf, type Miss } from './match.js';
import { Selection } from './select.js';
import { explainFit, isInDoubt, type Placement } from './sort-items.js';

/** The items of one sliced element of one node, and what has been reported about them so far. */
export interface Sorting extends Items {
  sliced: ElementRules;
  placements: readonly Placement[];
  /** Items that a missing slice's message already accounts for. */
  explained?: Set<InstanceNode>;
  /** The errors that those messages name. One in a resource may keep all that refer to it out of their slices. */
  failures?: Set<Finding>;
  /** The slices reported missing so far. */
  missing: number;
  /** How many pairs of an item and a slice have been compared in search of the closest. */
  compared: number;
}

/** Finding the closest item for every slice takes quadratic time, so past this many pairs messages go without. */
const MOST_COMPARED = 50_000;

function nameOf({ element }: ElementRules): string {
  return element.sliceName ?? '';
}

function sliceAt({ sliced }: Sorting, index: number): { slice: ElementRules; signature: string; needs: string } {
  const slice = sliced.slices[index] as ElementRules;
  const matcher = sliced.slicing.matchers[index] as SliceMatcher;
  const conditions = describeSlice(matcher);
  const needs = conditions && `, where ${conditions}`;
  return {
    slice,
    needs,
    signature: `${slice.tree.name} ${matcher.needsConformance ? nameOf(slice) : matcher.signature}`,
  };
}

export function reportMissing(sorting: Sorting, index: number, count: number, run: Run): void {
  const { parent, element } = sorting;
  if (run.faults.wasAttempted(parent, element.name)) return;
  const { slice, signature, needs } = sliceAt(sorting, index);
  // Two profiles may define the same slice in different words, so a missing slice is known by its number among the
  // missing ones. An extension slice is known by its URL.
  const isExtension = element.properties[0]?.typeCode === 'Extension';
  const key = isExtension ? signature : `${element.name} ${nameOf(sorting.sliced)} ${sorting.missing++}`;
  const near = closestItem(sorting, index, run);
  if (near && !explain(sorting, near.item, near.miss)) return;
  const found = count === 0 ? 'no item' : `only ${plural(count, 'item')}`;
  const advice = near ? `The closest is ${quote(itemLabel(near.item))}, but ${near.miss.reason()}.` : 'Add one.';
  const message = `${quote(element.name)} has ${found} for the slice ${quote(nameOf(slice))}; ${slice.owner} requires ${slice.min > 1 ? `at least ${slice.min}` : 'one'}${needs}. ${advice}`;
  const fixes: Fix[] = [{ kind: 'add', title: `Add ${nameOf(slice)}`, ...slice.source, pointer: parent.jsonPointer }];
  const slip = near?.miss.slip;
  if (slip) fixes.unshift(changeTo(slip.expected, slip.node.pointer));
  const pointer = (slip?.node ?? near?.item ?? sorting.items[0])?.pointer;
  const because = near?.item.type.name === 'Extension' && slip ? near.item : near?.miss.cause;
  const place = {
    pointer: near ? pointer : pointer?.slice(0, parent.jsonPointer.length + 1),
    part: slip ? 'value' : 'name',
  } as const;
  run.report(SLICE.missing, parent, message, {
    source: slice.source,
    about: element.name,
    key,
    fixes,
    because,
    ...place,
  });
}

/** Notes that a message will say why the item misses a slice. False if the cause has been reported already. */
function explain(sorting: Sorting, item: InstanceNode, { failure, isFaulty }: Miss): boolean {
  (sorting.explained ??= new Set()).add(item);
  if (isFaulty || !failure) return !isFaulty;
  const failures = (sorting.failures ??= new Set());
  const isNews = !failures.has(failure);
  failures.add(failure);
  return isNews;
}

/** Of the items that are in no slice, the one that comes closest to this slice. */
function closestItem(sorting: Sorting, index: number, run: Run): { item: InstanceNode; miss: Miss } | undefined {
  const { placements, explained, sliced } = sorting;
  if (sorting.compared > MOST_COMPARED) return undefined;
  let best: { item: InstanceNode; miss: Miss } | undefined;
  for (const placement of placements) {
    const { item } = placement;
    if (placement.slice >= 0 || explained?.has(item)) continue;
    sorting.compared++;
    const miss = explainFit(placement, index, sliced, run);
    if (miss.is !== 'miss') continue;
    // An extension with another URL is simply another extension.
    if (item.type.name === 'Extension' && miss.differsAt?.parent === item && miss.differsAt.name === 'url') continue;
    if (miss.distance < (best?.miss.distance ?? Infinity)) best = { item, miss };
  }
  return best;
}

/** How a message names an item: `identifier[1]`, `valueQuantity`. */
function itemLabel(item: InstanceNode): string {
  return item.property?.element.isArray
    ? `${item.name}[${Math.max(item.index, 0)}]`
    : (item.property?.key ?? item.name);
}

export function reportExcess(sorting: Sorting, index: number, items: readonly InstanceNode[], run: Run): void {
  const { slice, needs } = sliceAt(sorting, index);
  // Two profiles may have a slice for the same items, each in its own words.
  const key = `${sorting.element.name} ${items[slice.max]?.index}`;
  const allowed = slice.max === 0 ? 'none' : `at most ${slice.max}`;
  const message = `${quote(sorting.element.name)} has ${plural(items.length, 'item')} in the slice ${quote(nameOf(slice))}${needs}; ${slice.owner} allows ${allowed}. Remove ${items.length - slice.max}.`;
  const fixes = [removal('this item')];
  const details = { source: slice.source, about: sorting.element.name, pointer: items[slice.max]?.pointer, key, fixes };
  run.report(SLICE.excess, sorting.parent, message, details);
}

export function reportPlacement(sorting: Sorting, placement: Placement, run: Run): void {
  const { sliced, explained } = sorting;
  const { item, candidates, basis, slice } = placement;
  if (!isInDoubt(placement)) {
    if (slice >= 0 || explained?.has(item)) return;
    return sliced.slicing.rules === 'closed'
      ? reportUnmatched(sorting, placement, run)
      : reportUnplaceable(sorting, placement, run);
  }
  const { source, owner } = sliced;
  const names = candidates.map((index) => nameOf(sliced.slices[index] as ElementRules));
  if (basis === 'ambiguous') {
    const message = `${quote(itemLabel(item))} matches the slices ${quoteList(names, 'and')} of ${owner}, but an item may be in only one. Give each slice an item of its own.`;
    return run.report(SLICE.ambiguous, item, message, { source, key: '' });
  }
  const doubt = explainFit(placement, candidates[0] ?? 0, sliced, run);
  const message = `Whether ${quote(itemLabel(item))} is in the slice ${quoteList(names)} of ${owner} was not checked${doubt.is === 'undecided' ? `, because ${doubt.reason}` : ''}.`;
  run.report(SLICE.unchecked, item, message, { source, key: '' });
}

/** Where slicing cannot work, an item that conforms to no slice may be another kind of item, or a faulty one of a slice. */
function reportUnplaceable({ sliced }: Sorting, placement: Placement, run: Run): void {
  const { unworkable } = sliced.slicing;
  if (unworkable.length === 0) return;
  const selection = new Selection(placement.item, sliced.structure, run, false);
  const names = unworkable
    .filter((matcher) => fitOf(selection, matcher).is !== 'miss')
    .map(({ tree }) => tree.element.sliceName ?? '');
  if (names.length === 0) return;
  const message = `Whether ${quote(itemLabel(placement.item))} is meant for the slice ${quoteList(names)} of ${sliced.owner} was not checked, because the discriminators cannot tell. If it is, it breaks that slice's rules.`;
  run.report(SLICE.unchecked, placement.item, message, { source: sliced.source, key: '' });
}

/** ElementDefinition.slicing.rules: `closed` allows no items but those of the slices. */
function reportUnmatched(sorting: Sorting, placement: Placement, run: Run): void {
  const { sliced } = sorting;
  const { item, candidates } = placement;
  const nearest = candidates[0] ?? closestSlice(sorting, placement, run);
  const fit = nearest === undefined ? undefined : explainFit(placement, nearest, sliced, run);
  if (fit?.is === 'miss' && !explain(sorting, item, fit)) return;
  const name = quote(sliced.slices[nearest ?? 0]?.element.sliceName);
  const hint =
    fit?.is === 'miss'
      ? ` The closest is ${name}, but ${fit.reason()}.`
      : fit
        ? ` It fits ${name}, which is full.`
        : '';
  const message = `${quote(itemLabel(item))} is in none of the slices ${quoteList(sliced.slices.map(nameOf))}, and ${sliced.owner} allows no other items.${hint}`;
  const fixes = [removal('this item')];
  const slip = fit?.is === 'miss' ? fit.slip : undefined;
  if (slip) fixes.unshift(changeTo(slip.expected, slip.node.pointer));
  const because = fit?.is === 'miss' ? fit.cause : undefined;
  run.report(SLICE.closed, item, message, { source: sliced.source, key: '', fixes, because });
}

function closestSlice(sorting: Sorting, placement: Placement, run: Run): number | undefined {
  const { sliced } = sorting;
  if (sorting.compared > MOST_COMPARED) return undefined;
  sorting.compared += sliced.slices.length;
  const fits = sliced.slices.map((_, index) => explainFit(placement, index, sliced, run));
  const distances = fits.map((fit) => (fit.is === 'miss' ? fit.distance : -1));
  return distances.indexOf(distances.reduce((least, other) => Math.min(least, other)));
}

/** ElementDefinition.slicing.ordered, and the rule `openAtEnd`. */
export function checkOrder({ sliced, placements }: Sorting, run: Run): void {
  const { isOrdered, rules } = sliced.slicing;
  if (!isOrdered && rules !== 'openAtEnd') return;
  let latest = -1;
  let stray: InstanceNode | undefined;
  for (const { item, slice, candidates, basis } of placements) {
    if (slice < 0 && basis !== 'undecided') stray ??= item;
    if (slice < 0 || basis === 'undecided' || candidates.length > 1) continue;
    const subject = `${quote(itemLabel(item))} is in the slice ${quote(nameOf(sliced.slices[slice] as ElementRules))}`;
    const details = { source: sliced.source, key: '' };
    if (stray && rules === 'openAtEnd') {
      const message = `${subject} but follows ${quote(itemLabel(stray))}, which is in none; ${sliced.owner} allows other items only at the end. Move it up.`;
      return run.report(SLICE.order, item, message, details);
    }
    if (isOrdered && slice < latest) {
      const message = `${subject}, which ${sliced.owner} puts before ${quote(nameOf(sliced.slices[latest] as ElementRules))}. Order the items as ${quoteList(sliced.slices.map(nameOf), 'and')}.`;
      return run.report(SLICE.order, item, message, details);
    }
    latest = slice;
  }
}

export function reportUnworkable({ parent, element, sliced, items }: Sorting, run: Run): void {
  const { discriminators, unworkable } = sliced.slicing;
  const by = quoteList(
    discriminators.map(({ type, path }) => `${type} @ ${path}`),
    'and',
  );
  const names = quoteList(
    unworkable.map(({ tree }) => tree.element.sliceName ?? ''),
    'and',
  );
  const message = `${quote(element.name)} is sliced by ${by} in ${sliced.owner}, which cannot pick out ${names}. That is the profile's fault, not this instance's; items were matched by whether they conform to each slice.`;
  const pointer = items[0]?.pointer.slice(0, parent.jsonPointer.length + 1);
  run.report(SLICE.unworkable, parent, message, { source: sliced.source, key: element.name, pointer, part: 'name' });
}

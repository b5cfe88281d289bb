import type { InstanceNode } from '../../fhir/instance-node.js';
import { SLICE } from '../../issues/rules/slicing.js';
import type { ElementRules } from '../element-rules.js';
import type { Finding } from '../findings.js';
import { changeTo, removal } from '../fixes.js';
import type { Fix } from '../../issues/issue.js';
import { applyElement, type Items } from '../profile-walk.js';
import type { Run } from '../run.js';
import { plural, quote, quoteList } from '../../issues/wording.js';
import type { SliceMatcher } from './analyse.js';
import { describeSlice } from './describe.js';
import type { Miss } from './match.js';
import { isAmbiguous, sortItems, type Placement } from './sort-items.js';

/** One sliced element of one node. */
interface Sorting extends Items {
  sliced: ElementRules;
  placements: readonly Placement[];
  /** Items that a missing slice's message already accounts for. */
  explained: Set<InstanceNode>;
  /** The errors that those messages name. One in a resource may keep all that refer to it out of their slices. */
  failures: Set<Finding>;
  /** The slices reported missing so far. */
  missing: number;
}

/** Checks the items against their slices, and gives the number of items that required slices lack. */
export function checkSlices(all: Items, sliced: ElementRules, run: Run): number {
  const placements = sortItems(all.items, sliced, run);
  const sorting: Sorting = { ...all, sliced, placements, explained: new Set(), failures: new Set(), missing: 0 };
  let shortfall = 0;
  sliced.slices.forEach((slice, index) => {
    const placed = placements.filter((placement) => placement.slice === index);
    const members = placed.filter((placement) => placement.basis !== 'undecided' && !isAmbiguous(placement));
    const items = members.map(({ item }) => item);
    if (items.length > slice.max) reportExcess(sorting, index, items, run);
    if (slice.max > 0) for (const item of items) applyElement(item, slice, run);
    const isOpen = placed.length > members.length || placements.some((other) => isInDoubt(other, index));
    const inner = slice.slices.length > 0 && !isOpen ? checkSlices({ ...all, items }, slice, run) : 0;
    const lacking = Math.max(0, slice.min - placed.length);
    if (lacking > inner) reportMissing(sorting, index, placed.length, run);
    shortfall += Math.max(lacking, inner);
  });
  for (const placement of placements) reportPlacement(sorting, placement, run);
  checkOrder(sorting, run);
  if (all.items.length > 0 && sliced.slicing.unworkable.length > 0) reportUnworkable(sorting, run);
  return shortfall;
}

function isInDoubt({ basis, candidates }: Placement, slice: number): boolean {
  return basis === 'undecided' && candidates.includes(slice);
}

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

function reportMissing(sorting: Sorting, index: number, count: number, run: Run): void {
  const { parent, element, placements } = sorting;
  const isAmbiguouslyThere = placements.some(
    (placement) => isAmbiguous(placement) && placement.candidates.includes(index),
  );
  if (isAmbiguouslyThere || run.faults.wasAttempted(parent, element.name)) return;
  const { slice, signature, needs } = sliceAt(sorting, index);
  // Two profiles seldom word one slice alike, so its place among the missing ones stands for it. Extensions have URLs.
  const isExtension = element.properties[0]?.typeCode === 'Extension';
  const key = isExtension ? signature : `${element.name} ${nameOf(sorting.sliced)} ${sorting.missing++}`;
  const near = closestItem(sorting, index);
  if (near && !explain(sorting, near.item, near.miss)) return;
  const found = count === 0 ? 'no item' : `only ${plural(count, 'item')}`;
  const advice = near ? `The closest is ${quote(placeOf(near.item))}, but ${near.miss.reason()}.` : 'Add one.';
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

/** Notes that an item's miss is being reported; false if its cause already was. */
function explain({ explained, failures }: Sorting, item: InstanceNode, { failure, isFaulty }: Miss): boolean {
  explained.add(item);
  if (isFaulty || !failure) return !isFaulty;
  const isNews = !failures.has(failure);
  failures.add(failure);
  return isNews;
}

function closestItem(
  { placements, explained }: Sorting,
  index: number,
): { item: InstanceNode; miss: Miss } | undefined {
  let best: { item: InstanceNode; miss: Miss } | undefined;
  for (const { item, fits, slice } of placements) {
    const miss = fits[index];
    if (slice >= 0 || miss?.is !== 'miss' || explained.has(item)) continue;
    // An extension with another URL is simply another extension.
    if (item.type.name === 'Extension' && miss.differsAt?.parent === item && miss.differsAt.name === 'url') continue;
    if (miss.distance < (best?.miss.distance ?? Infinity)) best = { item, miss };
  }
  return best;
}

function placeOf(item: InstanceNode): string {
  return item.property?.element.isArray
    ? `${item.name}[${Math.max(item.index, 0)}]`
    : (item.property?.key ?? item.name);
}

function reportExcess(sorting: Sorting, index: number, items: readonly InstanceNode[], run: Run): void {
  const { slice, needs } = sliceAt(sorting, index);
  // Two profiles may have a slice for the same items, each in its own words.
  const key = `${sorting.element.name} ${items[slice.max]?.index}`;
  const allowed = slice.max === 0 ? 'none' : `at most ${slice.max}`;
  const message = `${quote(sorting.element.name)} has ${plural(items.length, 'item')} in the slice ${quote(nameOf(slice))}${needs}; ${slice.owner} allows ${allowed}. Remove ${items.length - slice.max}.`;
  const fixes = [removal('this item')];
  const details = { source: slice.source, about: sorting.element.name, pointer: items[slice.max]?.pointer, key, fixes };
  run.report(SLICE.excess, sorting.parent, message, details);
}

function reportPlacement(sorting: Sorting, placement: Placement, run: Run): void {
  const { sliced, explained } = sorting;
  const { item, fits, candidates, basis, slice } = placement;
  if (slice >= 0 && basis !== 'undecided' && candidates.length < 2) return;
  const { source, owner } = sliced;
  const names = candidates.map((index) => nameOf(sliced.slices[index] as ElementRules));
  const doubt = fits.find((fit) => fit.is === 'undecided');
  if (isAmbiguous(placement)) {
    const message = `${quote(placeOf(item))} matches the slices ${quoteList(names, 'and')} of ${owner}, but an item may be in only one. Give each slice an item of its own.`;
    run.report(SLICE.ambiguous, item, message, { source, key: '' });
  } else if (basis === 'undecided' && doubt) {
    const message = `Whether ${quote(placeOf(item))} is in the slice ${quoteList(names)} of ${owner} was not checked, because ${doubt.reason}.`;
    run.report(SLICE.unchecked, item, message, { source, key: '' });
  } else if (slice < 0 && sliced.slicing.rules === 'closed' && !explained.has(item)) {
    reportUnmatched(sorting, placement, run);
  }
}

function reportUnmatched(sorting: Sorting, { item, fits, candidates }: Placement, run: Run): void {
  const { sliced } = sorting;
  const distances = fits.map((fit) => (fit.is === 'miss' ? fit.distance : -1));
  const nearest = candidates[0] ?? distances.indexOf(Math.min(...distances));
  const [fit, name] = [fits[nearest], nameOf(sliced.slices[nearest] as ElementRules)];
  if (fit?.is === 'miss' && !explain(sorting, item, fit)) return;
  const hint =
    fit?.is === 'miss'
      ? `The closest is ${quote(name)}, but ${fit.reason()}.`
      : `It fits ${quote(name)}, which is full.`;
  const message = `${quote(placeOf(item))} is in none of the slices ${quoteList(sliced.slices.map(nameOf))}, and ${sliced.owner} allows no other items. ${hint}`;
  const fixes = [removal('this item')];
  const slip = fit?.is === 'miss' ? fit.slip : undefined;
  if (slip) fixes.unshift(changeTo(slip.expected, slip.node.pointer));
  const because = fit?.is === 'miss' ? fit.cause : undefined;
  run.report(SLICE.closed, item, message, { source: sliced.source, key: '', fixes, because });
}

function checkOrder({ sliced, placements }: Sorting, run: Run): void {
  const { isOrdered, rules } = sliced.slicing;
  if (!isOrdered && rules !== 'openAtEnd') return;
  let latest = -1;
  let stray: InstanceNode | undefined;
  for (const { item, slice, candidates, basis } of placements) {
    if (slice < 0 && basis !== 'undecided') stray ??= item;
    if (slice < 0 || basis === 'undecided' || candidates.length > 1) continue;
    const subject = `${quote(placeOf(item))} is in the slice ${quote(nameOf(sliced.slices[slice] as ElementRules))}`;
    const details = { source: sliced.source, key: '' };
    if (stray && rules === 'openAtEnd') {
      const message = `${subject} but follows ${quote(placeOf(stray))}, which is in none; ${sliced.owner} allows other items only at the end. Move it up.`;
      return run.report(SLICE.order, item, message, details);
    }
    if (isOrdered && slice < latest) {
      const message = `${subject}, which ${sliced.owner} puts before ${quote(nameOf(sliced.slices[latest] as ElementRules))}. Order the items as ${quoteList(sliced.slices.map(nameOf), 'and')}.`;
      return run.report(SLICE.order, item, message, details);
    }
    latest = slice;
  }
}

function reportUnworkable({ parent, element, sliced, items }: Sorting, run: Run): void {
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

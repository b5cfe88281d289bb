import { isJsonObject, type JsonValue } from '../../fhir/types.js';
import type { SliceMatcher, SliceTest } from './analyse.js';
import type { Criterion } from './criteria.js';
import type { Selection } from './select.js';

/** One primitive value that a slice demands: at a discriminator's path, and then down these properties. */
interface Mark {
  test: SliceTest;
  keys: readonly string[];
  value: JsonValue;
}

/** The slices that demand each value at one place. */
interface Table extends Omit<Mark, 'value'> {
  slices: Map<JsonValue, number[]>;
}

/** Finds the few slices that an item can be in by looking up its values, so that it is not tested against them all. */
export class SliceIndex {
  private readonly tables: Table[];
  /** The slices that no value picks out, which every item is tested against. */
  private readonly others: number[] = [];
  private readonly all: number[];

  constructor(matchers: readonly SliceMatcher[]) {
    const marks = matchers.map(({ tests, isDefault }) => (isDefault ? [] : tests.flatMap(marksOf)));
    const uses = new Map<string, number>();
    for (const mark of marks.flat()) uses.set(nameOf(mark), (uses.get(nameOf(mark)) ?? 0) + 1);
    // Of values that are as rare as one another, a code says more than its system.
    const cost = (mark: Mark): number =>
      (uses.get(nameOf(mark)) ?? 0) - ((mark.keys.at(-1) ?? mark.test.path).endsWith('code') ? 0.5 : 0);
    const tables = new Map<string, Table>();
    marks.forEach((own, slice) => {
      const [rarest] = own.sort((a, b) => cost(a) - cost(b));
      if (!rarest) return void this.others.push(slice);
      const { test, keys, value } = rarest;
      const table = tables.get(placeOfMark(rarest)) ?? { test, keys, slices: new Map() };
      tables.set(placeOfMark(rarest), table);
      table.slices.set(value, [...(table.slices.get(value) ?? []), slice]);
    });
    this.tables = [...tables.values()];
    this.all = matchers.map((_, slice) => slice);
  }

  /** In order. The item is sure to miss every other slice. */
  slicesFor(selection: Selection): readonly number[] {
    let found: readonly number[] = this.others;
    for (const table of this.tables) {
      const { nodes, unresolved } = selection.at(table.test);
      if (unresolved.length > 0) return this.all;
      for (const { value } of nodes) found = withSlicesOf(value, 0, table, found);
    }
    return found;
  }
}

function withSlicesOf(
  value: JsonValue | undefined,
  depth: number,
  table: Table,
  found: readonly number[],
): readonly number[] {
  if (Array.isArray(value)) return value.reduce((all, item) => withSlicesOf(item, depth, table, all), found);
  const key = table.keys[depth];
  if (key !== undefined) return isJsonObject(value) ? withSlicesOf(value[key], depth + 1, table, found) : found;
  const slices = value === undefined ? undefined : table.slices.get(value);
  if (!slices || found.length === 0) return slices ?? found;
  return [...new Set([...found, ...slices])].sort((a, b) => a - b);
}

function marksOf(test: SliceTest): Mark[] {
  const inValue = (value: JsonValue | undefined, keys: readonly string[]): Mark[] => {
    if (Array.isArray(value)) return value.flatMap((item) => inValue(item, keys));
    if (!isJsonObject(value)) return value === undefined || value === null ? [] : [{ test, keys, value }];
    const stated = Object.keys(value).filter((key) => key !== 'id' && !key.startsWith('_'));
    return stated.flatMap((key) => inValue(value[key], [...keys, key]));
  };
  const inCriterion = (criterion: Criterion): Mark[] => {
    if (criterion.kind === 'all') return criterion.of.flatMap(inCriterion);
    return criterion.kind === 'value' ? inValue(criterion.value, []) : [];
  };
  return inCriterion(test.criterion);
}

function placeOfMark({ test, keys }: Mark): string {
  return `${test.path} ${keys.join('.')}`;
}

function nameOf(mark: Mark): string {
  return `${placeOfMark(mark)} ${mark.value}`;
}

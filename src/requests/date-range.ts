import { InstanceNode } from '../fhir/instance-node.js';
import { plainValue, type PathItem } from '../fhirpath/engine.js';

/** A local date and time, as milliseconds since 1970, with its offset from UTC if a time zone was given. */
export interface Moment {
  clock: number;
  offset?: number;
}

/**
 * The interval that a date covers, such as a whole month for `2020-05`: https://hl7.org/fhir/search.html#date
 * `end` is exclusive.
 */
export interface DateRange {
  start: Moment;
  end: Moment;
}

const DATE = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d)(\.\d+)?)?(Z|[+ -]\d\d:\d\d)?)?)?)?$/;
const MINUTE = 60_000;

/** Parses a date or dateTime. A space counts as `+` in the time zone, since an unescaped `+` in a URL becomes one. */
export function parseDateRange(text: string): DateRange | undefined {
  const match = DATE.exec(text);
  if (!match) return undefined;
  const [fraction, zone] = match.slice(7);
  const fields = match.slice(1, 7).filter(Boolean).map(Number);
  const start = toClock(fields) + Math.round(Number(fraction ?? 0) * 1000);
  const [, month = 1, day = 1, hour = 0, minute = 0, second = 0] = fields;
  if (new Date(toClock(fields.slice(0, 3))).getUTCDate() !== day || month < 1 || month > 12) return undefined;
  if (hour > 23 || minute > 59 || second > 60) return undefined;
  const end = fraction
    ? start + Math.max(1, 10 ** (4 - fraction.length))
    : toClock(fields.with(-1, (fields.at(-1) ?? 0) + 1));
  const offset = zone === undefined ? undefined : zoneOffset(zone);
  return { start: { clock: start, offset }, end: { clock: end, offset } };
}

function toClock([year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0]: number[]): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) + ((hour * 60 + minute) * 60 + second) * 1000;
}

function zoneOffset(zone: string): number {
  if (zone === 'Z') return 0;
  return (zone.startsWith('-') ? -1 : 1) * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4))) * MINUTE;
}

/** If either side has no time zone, local times are compared, so `2020-05-01` means that day in any time zone. */
export function isBefore(a: Moment, b: Moment): boolean {
  return a.offset === undefined || b.offset === undefined ? a.clock < b.clock : a.clock - a.offset < b.clock - b.offset;
}

export function overlaps(a: DateRange, b: DateRange): boolean {
  return isBefore(a.start, b.end) && isBefore(b.start, a.end);
}

/** The range from the start of `from` to the end of `to`. It is unbounded on a side that is undefined. */
export function between(from: DateRange | undefined, to: DateRange | undefined): DateRange {
  return { start: from?.start ?? { clock: -Infinity }, end: to?.end ?? { clock: Infinity } };
}

/**
 * The interval that a date, Period or Timing covers. For a Timing, only its outer limits count:
 * https://hl7.org/fhir/search.html#date
 */
export function rangeOf(item: PathItem | undefined): DateRange | undefined {
  if (item === undefined) return undefined;
  if (!(item instanceof InstanceNode) || item.type.kind === 'primitive') {
    return parseDateRange(String(plainValue(item)));
  }
  if (item.type.name === 'Period') {
    const [from, to] = [rangeOf(item.child('start')), rangeOf(item.child('end'))];
    return from || to ? between(from, to) : undefined;
  }
  if (item.type.name !== 'Timing') return undefined;
  const parts = [...item.all('event'), item.child('repeat')?.child('bounds')].flatMap((part) => rangeOf(part) ?? []);
  return parts.reduce<DateRange | undefined>(
    (whole = parts[0], part) =>
      whole && between(isBefore(part.start, whole.start) ? part : whole, isBefore(whole.end, part.end) ? part : whole),
    undefined,
  );
}

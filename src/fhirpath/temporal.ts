export type TemporalType = 'Date' | 'DateTime' | 'Time';

const DATE_TIME =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?(?:T(?:(\d\d)(?::(\d\d)(?::(\d\d(?:\.\d+)?))?)?(Z|[+-]\d\d:\d\d)?)?)?$/;
const [MINUTE, HOUR] = [60_000, 3_600_000];
const DATE_FIELDS = 3;
const ALL_FIELDS = 6;
const SECONDS = 5;
const FIELD_SECONDS = [365 * 86_400, 30 * 86_400, 86_400, 3_600, 60, 1];
const FIELDS_BY_DIGITS = new Map([4, 6, 8, 10, 12, 14, 17].map((digits, at) => [digits, Math.min(at + 1, ALL_FIELDS)]));

/** The field that each unit of time changes, and by how much. UCUM's `a` and `mo` are averages, and have no place here. */
const DURATIONS = new Map(
  (
    [
      ['year', 0, 1],
      ['month', 1, 1],
      ['week wk', 2, 7],
      ['day d', 2, 1],
      ['hour h', 3, 1],
      ['minute min', 4, 1],
      ['second s', SECONDS, 1],
      ['millisecond ms', SECONDS, 0.001],
    ] as const
  ).flatMap(([units, field, size]) => units.split(' ').map((unit) => [unit, { field, size }] as const)),
);

/** A date, date and time, or time, to the precision that it was written with. The machine's time zone plays no part. */
export class Temporal {
  private constructor(
    readonly type: TemporalType,
    readonly text: string,
    /** Year, month, day, hour, minute, second: as many as were given. A time has an arbitrary day. */
    private readonly fields: readonly number[],
    private readonly zone: string | undefined,
  ) {}

  static parse(type: TemporalType, text: string): Temporal | undefined {
    const match = DATE_TIME.exec(type === 'Time' ? `2000-01-01T${text}` : text);
    if (!match) return undefined;
    const fields: number[] = [];
    while (fields.length < ALL_FIELDS && match[fields.length + 1] !== undefined)
      fields.push(Number(match[fields.length + 1]));
    return new Temporal(type, text.replace(/T$/, ''), fields, match[7]);
  }

  /** Negative, zero or positive; undefined where the precisions differ and one value spans the other. */
  compare(other: Temporal): number | undefined {
    const bothTimed = this.fields.length > DATE_FIELDS && other.fields.length > DATE_FIELDS;
    const [a, b] = bothTimed && this.zone !== other.zone ? [this.inUtc(), other.inUtc()] : [this.fields, other.fields];
    for (let field = 0; field < Math.min(a.length, b.length); field++) {
      if (a[field] !== b[field]) return (a[field] as number) - (b[field] as number);
    }
    return a.length === b.length ? 0 : undefined;
  }

  /** Equal for values that compare as equal. */
  get key(): string {
    return `${this.type === 'Time' ? 'T' : ''}${this.fields.length > DATE_FIELDS ? this.inUtc() : this.fields}`;
  }

  /**
   * The earliest or the latest moment that the value may stand for, in any time zone if it names none. `digits` is the
   * precision of the result, from 4 for a year to 17 for milliseconds; for a time, from 2 to 9.
   */
  boundary(high: boolean, digits?: number): Temporal | undefined {
    const [year = 0, month = high ? 12 : 1] = this.fields;
    const filler = high ? [year, month, daysIn(year, month), 23, 59, 59] : [year, month, 1, 0, 0, 0];
    const fields = filler.map((fallback, field) => this.fields[field] ?? fallback);
    if (high && !this.text.includes('.')) fields[5] = (fields[5] as number) + 0.999;
    const wanted = digits === undefined ? (this.type === 'Date' ? 8 : 17) : digits + (this.type === 'Time' ? 8 : 0);
    const count = FIELDS_BY_DIGITS.get(wanted);
    if (count === undefined) return undefined;
    const type = this.type === 'Date' && count > DATE_FIELDS ? 'DateTime' : this.type;
    return Temporal.of(type, fields.slice(0, count), wanted === 17, this.zone ?? (high ? '-12:00' : '+14:00'));
  }

  /**
   * https://hl7.org/fhirpath/#datetime-arithmetic. The result keeps the precision and the time zone. Undefined if the
   * unit is not a calendar duration or a definite one of a week or less.
   */
  plus(amount: number, unit: string): Temporal | undefined {
    const duration = DURATIONS.get(unit) ?? DURATIONS.get(unit.replace(/s$/, ''));
    if (!duration || (this.type === 'Time' && duration.field < DATE_FIELDS)) return undefined;
    // A unit that is finer than the value is converted to the value's own precision, and any remainder is dropped.
    const field = Math.min(duration.field, this.fields.length - 1);
    const units = (duration.field === SECONDS ? amount : Math.trunc(amount)) * duration.size;
    const steps = units / unitsPerStep(field, duration.field);
    const fields = [0, 1, 1, 0, 0, 0].map((fallback, at) => this.fields[at] ?? fallback);
    const hasFraction = this.text.includes('.');
    fields[field] = (fields[field] ?? 0) + (field === SECONDS && hasFraction ? steps : Math.trunc(steps));
    const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0] = fields;
    const moment = new Date(0);
    moment.setUTCFullYear(year, month - 1, field < 2 ? Math.min(day, daysIn(year, month)) : day);
    moment.setUTCHours(hour, minute, 0, Math.round(second * 1000));
    const result = utcFields(moment, moment.getUTCSeconds() + moment.getUTCMilliseconds() / 1000);
    return Temporal.of(this.type, result.slice(0, this.fields.length), hasFraction, this.zone ?? '');
  }

  private static of(type: TemporalType, fields: number[], hasFraction: boolean, zone: string): Temporal | undefined {
    const padded = fields.map((value, field) =>
      field === SECONDS && hasFraction
        ? value.toFixed(3).padStart(6, '0')
        : String(Math.trunc(value)).padStart(field ? 2 : 4, '0'),
    );
    const [date, time] = [padded.slice(0, DATE_FIELDS).join('-'), padded.slice(DATE_FIELDS).join(':')];
    return Temporal.parse(type, type === 'Time' ? time : time ? `${date}T${time}${zone}` : date);
  }

  toString(): string {
    return this.text;
  }

  private inUtc(): readonly number[] {
    if (!this.zone || this.zone === 'Z') return this.fields;
    const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0] = this.fields;
    const offset =
      (Number(this.zone.slice(1, 3)) * HOUR + Number(this.zone.slice(4)) * MINUTE) * (this.zone[0] === '-' ? -1 : 1);
    const utc = new Date(Date.UTC(year, month - 1, day, hour, minute) - offset);
    return utcFields(utc, second).slice(0, this.fields.length);
  }
}

function utcFields(moment: Date, second: number): number[] {
  const date = [moment.getUTCFullYear(), moment.getUTCMonth() + 1, moment.getUTCDate()];
  return [...date, moment.getUTCHours(), moment.getUTCMinutes(), second];
}

function daysIn(year: number, month: number): number {
  return new Date(Date.UTC(year, month, 0)).getUTCDate();
}

/** How many units of a finer field make one of a coarser field. The specification takes a month as 30 days. */
function unitsPerStep(coarse: number, fine: number): number {
  return coarse === 0 && fine === 1 ? 12 : (FIELD_SECONDS[coarse] ?? 1) / (FIELD_SECONDS[fine] ?? 1);
}

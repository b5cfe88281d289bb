export type TemporalType = 'Date' | 'DateTime' | 'Time';

const DATE_TIME =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?(?:T(?:(\d\d)(?::(\d\d)(?::(\d\d(?:\.\d+)?))?)?(Z|[+-]\d\d:\d\d)?)?)?$/;
const [MINUTE, HOUR] = [60_000, 3_600_000];
const DATE_FIELDS = 3;
const ALL_FIELDS = 6;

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
    const [a, b] = bothTimed ? [this.inUtc(), other.inUtc()] : [this.fields, other.fields];
    for (let field = 0; field < Math.min(a.length, b.length); field++) {
      if (a[field] !== b[field]) return (a[field] as number) - (b[field] as number);
    }
    return a.length === b.length ? 0 : undefined;
  }

  /** Equal for values that compare as equal. */
  get key(): string {
    return `${this.type === 'Time' ? 'T' : ''}${this.fields.length > DATE_FIELDS ? this.inUtc() : this.fields}`;
  }

  /** The earliest or the latest moment that the value may stand for, in any time zone if it names none. */
  boundary(high: boolean): Temporal {
    const [year = 0, month = high ? 12 : 1] = this.fields;
    const lastDay = new Date(Date.UTC(year, month, 0)).getUTCDate();
    const filler = high ? [year, month, lastDay, 23, 59, 59] : [year, month, 1, 0, 0, 0];
    const fields = filler.map((fallback, field) => this.fields[field] ?? fallback);
    if (high && !this.text.includes('.')) fields[5] = (fields[5] as number) + 0.999;
    const padded = fields.map((value, field) =>
      field === 5 ? value.toFixed(3).padStart(6, '0') : String(value).padStart(field ? 2 : 4, '0'),
    );
    const [date, time] = [padded.slice(0, DATE_FIELDS).join('-'), padded.slice(DATE_FIELDS).join(':')];
    const zone = this.zone ?? (high ? '-12:00' : '+14:00');
    const text = { Date: date, Time: time, DateTime: `${date}T${time}${zone}` }[this.type];
    return Temporal.parse(this.type, text) ?? this;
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
    const fields = [
      utc.getUTCFullYear(),
      utc.getUTCMonth() + 1,
      utc.getUTCDate(),
      utc.getUTCHours(),
      utc.getUTCMinutes(),
      second,
    ];
    return fields.slice(0, this.fields.length);
  }
}

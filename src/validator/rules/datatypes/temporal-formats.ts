// The formats of date, dateTime, instant and time: https://hl7.org/fhir/datatypes.html#primitive
import { type FhirRelease, isSince } from '../../../fhir/release.js';
import type { FormatFault } from './primitive-formats.js';

const DATE = /^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?$/;
const TIME = /^(\d\d):(\d\d):(\d\d)(?:\.(\d+))?$/;
const ZONE = /(?:Z|[+-]\d\d:\d\d)$/;
/** Dates and instants that need no closer look: the days that every month has, and ordinary times and zones. */
const USUAL_DATE = /^[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/;
const USUAL_INSTANT = new RegExp(
  `${USUAL_DATE.source.slice(0, -1)}T(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{1,9})?(?:Z|[+-](?:0\\d|1[0-3]):[0-5]\\d)$`,
);
const DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DATE_LENGTH = 'YYYY-MM-DD'.length;
const MOST_R5_FRACTION_DIGITS = 9;

export function dateFault(text: string): FormatFault | undefined {
  if (USUAL_DATE.test(text)) return undefined;
  const parts = DATE.exec(text);
  if (parts) return calendarFault(Number(parts[1]), Number(parts[2] ?? 1), Number(parts[3] ?? 1));
  if (/^\d{4}-\d\d-\d\d[T ]/.test(text))
    return ifValid('a date has no time of day', text.slice(0, DATE_LENGTH), dateFault);
  return ifValid('write it as `YYYY-MM-DD`, `YYYY-MM` or `YYYY`', respeltDate(text), dateFault);
}

export function dateTimeFault(text: string, release: FhirRelease): FormatFault | undefined {
  if (text.length > DATE_LENGTH) return instantFault(text, release);
  if (DATE.test(text)) return dateFault(text);
  return ifValid(
    'write it as `YYYY`, `YYYY-MM`, `YYYY-MM-DD` or `YYYY-MM-DDThh:mm:ss+zz:zz`',
    respeltDate(text),
    dateFault,
  );
}

export function instantFault(text: string, release: FhirRelease): FormatFault | undefined {
  if (USUAL_INSTANT.test(text)) return undefined;
  const zone = ZONE.exec(text)?.[0] ?? '';
  const [date, time] = [text.slice(0, DATE_LENGTH), text.slice(DATE_LENGTH + 1, text.length - zone.length)];
  if (text[DATE_LENGTH] !== 'T' || !DATE.test(date) || !TIME.test(time)) {
    const respelt = text
      .replace(' ', 'T')
      .replace(/(T\d\d:\d\d)(?=[Z+-])/, '$1:00')
      .replace(/([+-]\d\d)(\d\d)$/, '$1:$2');
    const reason = 'write it as `YYYY-MM-DDThh:mm:ss+zz:zz`, with seconds and a time zone';
    return ifValid(reason, respelt === text ? undefined : respelt, (mended) => instantFault(mended, release));
  }
  const fault = dateFault(date) ?? timeFault(time, release);
  if (fault) return { reason: fault.reason };
  if (zone === '') return { reason: 'a time of day needs a time zone; add `Z` for UTC, or an offset such as `+02:00`' };
  const isRealZone = zone === 'Z' || (zone.slice(1) <= '14:00' && zone.slice(4) < '60');
  return isRealZone ? undefined : { reason: 'a time zone offset is at most `14:00`' };
}

export function timeFault(text: string, release: FhirRelease): FormatFault | undefined {
  const parts = TIME.exec(text);
  if (!parts) {
    const respelt = /^\d\d:\d\d$/.test(text) ? `${text}:00` : undefined;
    return ifValid('write it as `hh:mm:ss`, without a time zone', respelt, (mended) => timeFault(mended, release));
  }
  const [, hour = '', minute = '', second = '', fraction = ''] = parts;
  if (hour > '23' || minute > '59' || second > '60')
    return { reason: 'hours go up to 23, and minutes and seconds to 59' };
  if (isSince(release, 'R5') && fraction.length > MOST_R5_FRACTION_DIGITS)
    return { reason: 'R5 allows at most 9 digits after the seconds' };
  return undefined;
}

function calendarFault(year: number, month: number, day: number): FormatFault | undefined {
  if (year === 0) return { reason: 'there is no year 0' };
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = month === 2 && isLeap ? 29 : DAYS[month - 1];
  if (days === undefined) return { reason: `there is no month ${month}` };
  return day >= 1 && day <= days ? undefined : { reason: `that month has the days 1 to ${days}` };
}

/** Only spellings that start with the year, since `01/02/2020` is two different days. */
function respeltDate(text: string): string | undefined {
  const parts = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  return parts
    ?.slice(1)
    .map((part) => part.padStart(2, '0'))
    .join('-');
}

function ifValid(
  reason: string,
  mended: string | undefined,
  check: (text: string) => FormatFault | undefined,
): FormatFault {
  return mended === undefined || check(mended) ? { reason } : { reason, mended };
}

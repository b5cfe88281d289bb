import { UcumLhcUtils, type UcumUtilities } from '@lhncbc/ucum-lhc';
import { BoundedCache } from '../fhir/bounded-cache.js';
import { UCUM } from './external-systems.js';

export { UCUM };

export interface UnitFault {
  reason: string;
  suggestion?: string;
}

export interface Measure {
  value: number;
  system?: string;
  code?: string;
  unit?: string;
}

const LONGEST_UNIT = 200;
/** Conversion goes through binary fractions, so 0.1 kg and 100 g may differ in their last digits. */
const ROUNDING = 1e-12;

/** Common spellings of units, with their UCUM codes. */
const SPELLINGS = new Map(
  Object.entries({
    mmhg: 'mm[Hg]',
    mcg: 'ug',
    iu: '[IU]',
    lb: '[lb_av]',
    lbs: '[lb_av]',
    oz: '[oz_av]',
    in: '[in_i]',
    bpm: '/min',
    sec: 's',
    hr: 'h',
    hour: 'h',
    hours: 'h',
    day: 'd',
    days: 'd',
    week: 'wk',
    weeks: 'wk',
    month: 'mo',
    months: 'mo',
    yr: 'a',
    year: 'a',
    years: 'a',
    '°c': 'Cel',
    '°f': '[degF]',
  }),
);

const faults = new BoundedCache<UnitFault | null>();
let utilities: UcumUtilities | undefined;

/** The library builds its tables when it is first asked for them. */
function ucum(): UcumUtilities {
  return (utilities ??= UcumLhcUtils.getInstance());
}

/** What is wrong with a UCUM code, if anything. */
export function checkUnit(code: string): UnitFault | undefined {
  const known = faults.get(code);
  return (known === undefined ? faults.keep(code, isUnit(code) ? null : describeFault(code)) : known) ?? undefined;
}

function isUnit(code: string): boolean {
  const bare = withoutAnnotations(code);
  // The library's tables are plain objects, in which `constructor` would be found.
  if (code.length > LONGEST_UNIT || !/^[!-~]+$/.test(bare) || code in Object.prototype) return false;
  const parser = ucum().uStrParser_;
  try {
    // The public `validateUnitString` prints to the console, and passes codes that it has silently corrected.
    const [unit, understood, complaints] = parser.parseString(bare, 'validate', false);
    return unit !== null && (understood === bare || complaints.length === 0);
  } catch {
    return false;
  }
}

/** Annotations carry no meaning, and HL7's list of common units has spaces in them, which the library refuses. */
function withoutAnnotations(code: string): string {
  return code.replace(/\{[ -z|~]*\}/g, '{a}');
}

function describeFault(code: string): UnitFault {
  const respelt = code
    .replace(/\s+/g, '')
    .replace(/[µμ]/g, 'u')
    .replace(/[°a-z]+/gi, (word) => SPELLINGS.get(word.toLowerCase()) ?? word);
  const candidates = [respelt, respelt.toLowerCase(), `[${code}]`, respelt.replace(/\^|\*\*/g, '')];
  return {
    reason: 'units are case-sensitive, and a count of things goes in braces, as in `{tablet}`',
    suggestion: candidates.find((candidate) => candidate !== code && isUnit(candidate)),
  };
}

/** Undefined unless both are UCUM units of the same kind. */
export function convertUnit(value: number, from: string, to: string): number | undefined {
  if (from === to) return value;
  if (checkUnit(from) || checkUnit(to)) return undefined;
  const { status, toVal } = ucum().convertUnitTo(withoutAnnotations(from), value, withoutAnnotations(to));
  return status === 'succeeded' && toVal !== null ? toVal : undefined;
}

/** Negative if `a` is less, zero if equal, positive if greater; undefined where the units cannot be compared. */
export function compareQuantities(a: Measure, b: Measure): number | undefined {
  const coded = a.code !== undefined && b.code !== undefined;
  const sameUnit = coded ? a.code === b.code && a.system === b.system : (a.unit ?? a.code) === (b.unit ?? b.code);
  if (sameUnit) return Math.sign(a.value - b.value);
  if (a.system !== UCUM || b.system !== UCUM || a.code === undefined || b.code === undefined) return undefined;
  const converted = convertUnit(a.value, a.code, b.code);
  if (converted === undefined) return undefined;
  const difference = converted - b.value;
  return Math.abs(difference) <= ROUNDING * Math.max(Math.abs(converted), Math.abs(b.value))
    ? 0
    : Math.sign(difference);
}

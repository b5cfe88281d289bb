// https://hl7.org/fhir/datatypes.html#primitive
import { type FhirRelease, isSince } from '../../../fhir/release.js';
import type { TypeInfo } from '../../../fhir/type-model.js';
import { isAbsoluteUri } from '../../restful-url.js';
import { dateFault, dateTimeFault, instantFault, timeFault } from './temporal-formats.js';

export interface FormatFault {
  /** A clause that says what is wrong. */
  reason: string;
  /** What was most likely meant. */
  mended?: string;
  /** The specification advises against it, but allows it. */
  isAllowed?: true;
}

export type Format = (text: string) => FormatFault | undefined;

const LONGEST_STRING = 1024 * 1024;
const LONGEST_ID = 64;
const INT32 = 2n ** 31n;
const INT64 = 2n ** 63n;
const PLAIN = /^-?(0|[1-9]\d*)$/;
/** R5 allows a plus sign, which only XML can write. */
const SIGNED = /^(0|[-+]?[1-9]\d*)$/;
const WEB_URL = /^http[!-~]*$/;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
// eslint-disable-next-line no-control-regex
const CONTROL = /[\u0000-\u0008\u000B\u000C\u000E-\u001F]/;

/** The rules are written out, not taken from the definitions' regexes, which cannot say what is wrong and are slow on long values. */
const FORMATS = new Map<string, (release: FhirRelease) => Format>([
  ['base64Binary', (release) => (text) => base64Fault(text, release)],
  ['boolean', () => booleanFault],
  ['canonical', () => canonicalFault],
  ['code', () => codeFault],
  ['date', () => dateFault],
  ['dateTime', (release) => (text) => dateTimeFault(text, release)],
  ['decimal', (release) => (text) => decimalFault(text, release)],
  ['id', () => idFault],
  ['instant', (release) => (text) => instantFault(text, release)],
  ['integer', (release) => integerFormat(-INT32, INT32, isSince(release, 'R5') ? SIGNED : PLAIN)],
  ['integer64', () => integerFormat(-INT64, INT64, SIGNED)],
  ['markdown', () => textFault],
  ['oid', () => urnFormat('oid')],
  ['positiveInt', () => integerFormat(1n, INT32, PLAIN)],
  ['string', () => stringFault],
  ['time', (release) => (text) => timeFault(text, release)],
  ['unsignedInt', () => integerFormat(0n, INT32, PLAIN)],
  ['uri', () => uriFault],
  ['uuid', () => urnFormat('uuid')],
]);

export function formatOf(type: TypeInfo, release: FhirRelease): Format {
  const known = type.ancestry.map((name) => FORMATS.get(name)).find(Boolean);
  return known?.(release) ?? (() => undefined);
}

function booleanFault(text: string): FormatFault | undefined {
  if (text === 'true' || text === 'false') return undefined;
  const mended = /^(true|yes|1)$/i.test(text) ? 'true' : /^(false|no|0)$/i.test(text) ? 'false' : undefined;
  return { reason: 'it must be `true` or `false`', mended };
}

function integerFormat(least: bigint, limit: bigint, form: RegExp): Format {
  return (text) => {
    if (/^[1-9]\d{0,8}$/.test(text)) return undefined;
    if (!form.test(text)) {
      const mended = /^[-+]?\d{1,9}(\.0+)?$/.test(text) ? String(Number(text)) : undefined;
      return { reason: 'it must be a whole number, written in plain digits without leading zeros', mended };
    }
    const isInRange = text.length <= 20 && BigInt(text) >= least && BigInt(text) < limit;
    return isInRange ? undefined : { reason: `it must be from ${least} to ${limit - 1n}` };
  };
}

function decimalFault(text: string, release: FhirRelease): FormatFault | undefined {
  const parts = /^-?(0|[1-9]\d*)(?:\.(\d+))?(?:[eE][+-]?(\d+))?$/.exec(text);
  if (!parts) {
    const mended = /^-?\d+,\d{1,2}$/.test(text) ? text.replace(',', '.') : undefined;
    return { reason: 'it must be a number such as `0.5` or `-12`, without leading zeros, a `+` or a comma', mended };
  }
  const [, whole = '', fraction = '', exponent = ''] = parts;
  if (release === 'STU3' && exponent) return { reason: 'STU3 allows no exponent' };
  if (!isSince(release, 'R5') || (whole.length <= 18 && fraction.length <= 17 && exponent.length <= 10))
    return undefined;
  return { reason: 'R5 allows at most 18 digits before the point and 17 after it' };
}

function textFault(text: string): FormatFault | undefined {
  if (text.length > LONGEST_STRING) return { reason: 'it is longer than 1,048,576 characters' };
  if (CONTROL.test(text)) return { reason: 'has a control character, which XML cannot carry', isAllowed: true };
  return undefined;
}

function stringFault(text: string): FormatFault | undefined {
  const fault = textFault(text);
  if (fault || (text.charCodeAt(0) > 0x20 && text.charCodeAt(text.length - 1) > 0x20)) return fault;
  const mended = text.trim();
  if (mended === '') return { reason: 'has only white space; give it content or leave it out', isAllowed: true };
  return { reason: 'starts or ends with white space, which may be lost in XML', mended, isAllowed: true };
}

function codeFault(text: string): FormatFault | undefined {
  if (isPlainWord(text)) return undefined;
  if (!/^ | $| {2}|[^\S ]/.test(text)) return textFault(text);
  const mended = text.trim().replace(/\s+/g, ' ') || undefined;
  return { reason: 'its only white space may be single plain spaces between words', mended };
}

/** Short, and all visible ASCII, as nearly every code is. A loop beats a regex on a few characters. */
function isPlainWord(text: string): boolean {
  if (text.length > LONGEST_ID) return false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= 0x20 || code >= 0x7f) return false;
  }
  return true;
}

function idFault(text: string): FormatFault | undefined {
  const stray = /[^A-Za-z0-9.-]/u.exec(text)?.[0];
  if (stray === undefined && text.length <= LONGEST_ID) return undefined;
  if (stray === undefined) return { reason: `it has ${text.length} characters, and may have at most ${LONGEST_ID}` };
  const mended =
    text.length <= LONGEST_ID
      ? text
          .trim()
          .replace(/^#/, '')
          .replace(/[^A-Za-z0-9.-]+/g, '-')
      : undefined;
  return { reason: 'it may have only the letters A to Z, digits, `-` and `.`', mended: mended || undefined };
}

function uriFault(text: string): FormatFault | undefined {
  if (WEB_URL.test(text)) return undefined;
  if (/\s/.test(text))
    return { reason: 'it must not have white space', mended: text.trim().replace(/\s/g, '%20') || undefined };
  if (/^(oid|uuid):/.test(text)) return { reason: 'OIDs and UUIDs are written as URNs', mended: `urn:${text}` };
  const [, scheme, name = ''] = /^urn:(oid|uuid):([^#|]*)/.exec(text) ?? [];
  if (scheme === 'oid' && (!/^[0-2]\.[\d.]*\d$/.test(name) || /\.\.|\.0\d/.test(name))) {
    return { reason: 'an OID is numbers joined by dots, starting with 0, 1 or 2, without leading zeros' };
  }
  if (scheme !== 'uuid' || UUID.test(name)) return undefined;
  if (UUID.test(name.toLowerCase()))
    return { reason: 'a UUID must be in lower case', mended: text.replace(name, name.toLowerCase()) };
  return { reason: 'a UUID is 8, 4, 4, 4 and 12 hexadecimal digits, joined by hyphens' };
}

function urnFormat(scheme: 'oid' | 'uuid'): Format {
  const prefix = `urn:${scheme}:`;
  return (text) => {
    if (text.startsWith(prefix)) return uriFault(text);
    return { reason: `it must start with \`${prefix}\``, mended: uriFault(prefix + text) ? undefined : prefix + text };
  };
}

function canonicalFault(text: string): FormatFault | undefined {
  if (isAbsoluteUri(text) || text.startsWith('#')) return uriFault(text);
  return { reason: 'it must be an absolute URL, or `#id` for a contained resource' };
}

function base64Fault(text: string, release: FhirRelease): FormatFault | undefined {
  const isPlain = !/[^A-Za-z0-9+/=]/.test(text);
  const packed = isPlain ? text : text.replace(/\s+/g, '');
  if (!isPlain && /[^A-Za-z0-9+/=]/.test(packed)) {
    if (text.startsWith('data:')) return { reason: 'give only the part of a `data:` URL after the comma' };
    return { reason: 'base64 has only letters, digits, `+`, `/` and final `=` signs' };
  }
  const padding = packed.indexOf('=');
  if (padding >= 0 && !/^={1,2}$/.test(packed.slice(padding)))
    return { reason: 'at most two `=` signs may stand, at its end' };
  if (packed === '' || packed.length % 4 !== 0)
    return { reason: 'its length must be a multiple of 4, so it is cut off or lacks its `=` padding' };
  if (isPlain) return undefined;
  if (isSince(release, 'R5')) return { reason: 'R5 allows no white space in base64' };
  return { reason: 'has white space, which R5 no longer allows in base64', isAllowed: true };
}

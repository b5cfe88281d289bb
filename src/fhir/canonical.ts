export const CORE_STRUCTURE = 'http://hl7.org/fhir/StructureDefinition/';

export interface Canonical {
  url: string;
  version?: string;
}

export function parseCanonical(canonical: string): Canonical {
  const bar = canonical.indexOf('|');
  return bar < 0 ? { url: canonical } : { url: canonical.slice(0, bar), version: canonical.slice(bar + 1) };
}

export function withoutVersion(canonical: string): string {
  return parseCanonical(canonical).url;
}

/** A type code is relative to the core's base URL, unless it is the URL of a logical model. */
export function typeUrl(code: string): string {
  return code.includes(':') ? code : CORE_STRUCTURE + code;
}

/** `1.2` and `1.2.x` both accept `1.2.3`. */
export function versionMatches(wanted: string, actual: string | undefined): boolean {
  if (actual === undefined) return false;
  const parts = actual.split('.');
  return wanted.split('.').every((part, index) => part === parts[index] || part === 'x' || part === '*');
}

/** Orders by number, and puts `1.0.0-ballot` before `1.0.0`. */
export function compareVersions(a = '', b = ''): number {
  if (a.startsWith(`${b}-`)) return -1;
  if (b.startsWith(`${a}-`)) return 1;
  return a.localeCompare(b, 'en', { numeric: true });
}

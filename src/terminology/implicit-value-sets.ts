import type { ValueSetComposeInclude } from 'fhir/r5.js';
import type { Definitions } from '../fhir/definitions.js';
import type { ValueSet } from '../fhir/types.js';
import { LOINC, SNOMED_CT } from './external-systems.js';
import { LANGUAGES, MIME_TYPES } from './standard-systems.js';
import { UCUM } from './ucum.js';

/** URLs that stand for all the codes of a system. STU3 binds to the RFCs themselves. */
const WHOLE_SYSTEMS = new Map([
  [`${LOINC}/vs`, LOINC],
  [`${UCUM}/vs`, UCUM],
  ['http://www.rfc-editor.org/bcp/bcp13.txt', MIME_TYPES],
  ['http://hl7.org/fhir/ValueSet/mimetypes', MIME_TYPES],
  ['http://tools.ietf.org/html/bcp47', LANGUAGES],
  ['http://hl7.org/fhir/ValueSet/all-languages', LANGUAGES],
]);

/** The value set that a URL implies without any resource defining it. */
export function implicitValueSet(url: string, definitions: Definitions): ValueSet | undefined {
  const include = impliedInclude(url, definitions);
  return include && { resourceType: 'ValueSet', url, status: 'active', compose: { include: [include] } };
}

function impliedInclude(url: string, definitions: Definitions): ValueSetComposeInclude | undefined {
  const whole = WHOLE_SYSTEMS.get(url);
  if (whole) return { system: whole };
  const [, base, kind, value] = /^([^?]+)\?fhir_vs(?:=(\w+)(?:\/(.+))?)?$/.exec(url) ?? [];
  if (base) {
    const system = base.startsWith(`${SNOMED_CT}/`) ? SNOMED_CT : base;
    if (kind === undefined) return { system };
    const property = kind === 'isa' ? 'concept' : kind;
    return { system, filter: [{ property, op: kind === 'isa' ? 'is-a' : 'in', value: value ?? '' }] };
  }
  if (url.startsWith(`${LOINC}/vs/`)) {
    return { system: LOINC, filter: [{ property: 'ancestor', op: '=', value: url.slice(`${LOINC}/vs/`.length) }] };
  }
  const system = definitions.list('CodeSystem').find(({ entry }) => entry.valueSet === url)?.entry.url;
  return system === undefined ? undefined : { system };
}

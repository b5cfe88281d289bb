import type { ValueSetComposeInclude, ValueSetComposeIncludeFilter } from 'fhir/r5.js';
import type { Definitions } from '../fhir/definitions.js';
import { percentDecode } from '../fhir/percent-decode.js';
import type { ValueSet } from '../fhir/types.js';
import { LOINC, REFERENCE_SET, SNOMED_CT } from './external-systems.js';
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

const indexes = new WeakMap<Definitions, Map<string | undefined, string | undefined>>();

/** The value set that a URL implies without any resource defining it. */
export function implicitValueSet(url: string, definitions: Definitions): ValueSet | undefined {
  const include = impliedInclude(url, definitions);
  return include && { resourceType: 'ValueSet', url, status: 'active', compose: { include: [include] } };
}

function impliedInclude(url: string, definitions: Definitions): ValueSetComposeInclude | undefined {
  const whole = WHOLE_SYSTEMS.get(url);
  if (whole) return { system: whole };
  const [, base, kind, value = ''] = /^([^?]+)\?fhir_vs(?:=(\w+)(?:\/(.+))?)?$/s.exec(url) ?? [];
  if (base) {
    const isEdition = /^http:\/\/snomed\.info\/x?sct\//.test(base);
    const set = isEdition ? { system: SNOMED_CT, version: base } : { system: base };
    return kind === undefined ? set : { ...set, filter: [impliedFilter(kind, value)] };
  }
  if (url.startsWith(`${LOINC}/vs/`)) {
    // "Using LOINC with HL7 Standards", Implicit Value Sets: an answer list, or a part of the hierarchy.
    const code = url.slice(`${LOINC}/vs/`.length);
    const property = /^LL\d+-\d$/.test(code) ? 'LIST' : /^LP\d+-\d$/.test(code) ? 'ancestor' : undefined;
    if (property) return { system: LOINC, filter: [{ property, op: '=', value: code }] };
  }
  const system = systemsByValueSet(definitions).get(url);
  return system === undefined ? undefined : { system };
}

/** "Using SNOMED CT with HL7 Standards", Implicit Value Sets. */
function impliedFilter(kind: string, value: string): ValueSetComposeIncludeFilter {
  if (kind === 'isa') return { property: 'concept', op: 'is-a', value };
  if (kind === 'ecl') return { property: 'constraint', op: '=', value: percentDecode(value) };
  if (kind !== 'refset') return { property: kind, op: 'in', value };
  return value
    ? { property: 'concept', op: 'in', value }
    : { property: 'concept', op: 'descendent-of', value: REFERENCE_SET };
}

/** `CodeSystem.valueSet` names the value set of all its codes. */
function systemsByValueSet(definitions: Definitions): Map<string | undefined, string | undefined> {
  let index = indexes.get(definitions);
  if (!index) {
    const systems = definitions.list('CodeSystem').toReversed();
    indexes.set(definitions, (index = new Map(systems.map(({ entry }) => [entry.valueSet, entry.url]))));
  }
  return index;
}

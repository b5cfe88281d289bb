import { asJson, type ElementDefinition, type ElementDefinitionType, type Extension, type JsonValue } from './types.js';
import { CORE_STRUCTURE } from './canonical.js';

const SYSTEM_TYPE = 'http://hl7.org/fhirpath/System.';

export function upperFirst(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function lastStep(path: string): string {
  return path.slice(path.lastIndexOf('.') + 1);
}

/** `*` is Infinity; an unstated maximum is no limit. */
export function maxOf(max: string | undefined): number {
  return max === undefined || max === '*' ? Infinity : Number(max);
}

/** The first extension with a URL; a bare name is one of the core's. */
export function findExtension(holder: { extension?: Extension[] } | undefined, url: string): Extension | undefined {
  const full = url.includes(':') ? url : CORE_STRUCTURE + url;
  return holder?.extension?.find((extension) => extension.url === full);
}

/** The canonical URL that an extension holds, in whichever type its release uses. */
export function canonicalIn(extension: Extension | undefined): string | undefined {
  return extension?.valueCanonical ?? extension?.valueUri ?? extension?.valueReference?.reference;
}

/** The FHIR type that a type entry stands for: ids, `Extension.url` and primitives' values name a FHIRPath type. */
export function fhirTypeOf(type: ElementDefinitionType): string {
  const code = type.code as string | undefined;
  if (code === undefined) return 'string';
  if (!code.startsWith(SYSTEM_TYPE)) return code;
  const stated = findExtension(type, 'structuredefinition-fhir-type');
  const name = code.slice(SYSTEM_TYPE.length);
  return stated?.valueUrl ?? stated?.valueUri ?? name.charAt(0).toLowerCase() + name.slice(1);
}

export interface ChoiceValue {
  /** The property as written: `fixedUri`. */
  key: string;
  /** Its type suffix: `Uri`. */
  suffix: string;
  value: JsonValue;
}

/** Reads a choice such as `fixed[x]`, `pattern[x]`, `minValue[x]` or an extension's `value[x]`. */
export function choiceValue(holder: object, prefix: string): ChoiceValue | undefined {
  const json = asJson(holder);
  for (const key in json) {
    if (!key.startsWith(prefix)) continue;
    const suffix = key.slice(prefix.length);
    const value = json[key];
    if (/^[A-Z]/.test(suffix) && suffix !== 'Alternatives' && value !== undefined) return { key, suffix, value };
  }
  return undefined;
}

/** The path that a content reference points at, whether it is local or absolute. */
export function referencedPath({ contentReference }: ElementDefinition): string | undefined {
  return contentReference?.slice(contentReference.indexOf('#') + 1);
}

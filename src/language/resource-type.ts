import { objectOf, textOf } from '../fhir/loose-json.js';

const FIRST_PROPERTY = /^\s*\{\s*"resourceType"\s*:\s*"(\w+)"/;
const XML_ROOT = /<(?:\w+:)?([A-Z]\w+)\s[^<>]*hl7\.org\/fhir["']/;

/** Whether a text has a resource somewhere in it, however it is wrapped or broken. */
export function mentionsResource(text: string): boolean {
  return /"resourceType"\s*:/.test(text) || XML_ROOT.test(text);
}

/** The type of the resource that a text is. The start of the text is enough, unless `resourceType` comes late in JSON. */
export function resourceTypeOf(text: string): string | undefined {
  const named = (/^\s*</.test(text) ? XML_ROOT : FIRST_PROPERTY).exec(text)?.[1];
  try {
    return named ?? textOf(objectOf(JSON.parse(text)).resourceType);
  } catch {
    return undefined;
  }
}

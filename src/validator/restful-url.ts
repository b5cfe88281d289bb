import { CORE_STRUCTURE } from '../fhir/canonical.js';
import type { Definitions } from '../fhir/definitions.js';

/** `[base]Type/id[/_history/version]` */
export interface RestfulUrl {
  /** With its trailing slash; empty for a relative reference. */
  base: string;
  type: string;
  id: string;
  version?: string;
}

const SCHEME = /^[A-Za-z][A-Za-z0-9+.-]*:./;
const PLAIN = /^[A-Za-z]+\/[A-Za-z0-9.-]{1,64}$/;
const RESTFUL =
  /^(https?:\/\/[^?#]*?\/)??([A-Z][A-Za-z]+)\/([A-Za-z0-9.-]{1,64})(?:\/_history\/([A-Za-z0-9.-]{1,64}))?$/;

const resourceTypes = new WeakMap<Definitions, Set<string>>();

export function isAbsoluteUri(uri: string): boolean {
  return SCHEME.test(uri);
}

/** Answers from the index of definitions, without reading the type's own. */
export function isResourceType(name: string, definitions: Definitions): boolean {
  let names = resourceTypes.get(definitions);
  if (!names) resourceTypes.set(definitions, (names = new Set(definitions.model.resourceTypeNames())));
  return names.has(name);
}

/** `Type/id`, as most references are; quicker than parsing. */
export function isPlainReference(text: string, definitions: Definitions): boolean {
  return PLAIN.test(text) && isResourceType(text.slice(0, text.indexOf('/')), definitions);
}

export function parseRestfulUrl(url: string, definitions: Definitions): RestfulUrl | undefined {
  const parts = RESTFUL.exec(url);
  if (!parts || !isResourceType(parts[2] as string, definitions)) return undefined;
  return { base: parts[1] ?? '', type: parts[2] as string, id: parts[3] as string, version: parts[4] };
}

/** The type that a target profile constrains, without reading it; undefined if the profile is not loaded. */
export function profiledType(canonical: string, definitions: Definitions): string | undefined {
  const stated = definitions.find(canonical, 'StructureDefinition')?.entry.type;
  const name = canonical.slice(CORE_STRUCTURE.length);
  return stated ?? (canonical.startsWith(CORE_STRUCTURE) && /^[A-Z][A-Za-z]+$/.test(name) ? name : undefined);
}

import type { PackageRequest } from './package-name.js';
import { asJson, isJsonObject, type Resource } from './types.js';

/** What is known of a definition without reading it: mostly the fields of a package's `.index.json`. */
export interface DefinitionEntry {
  resourceType: string;
  id?: string;
  url?: string;
  version?: string;
  name?: string;
  kind?: string;
  type?: string;
  derivation?: string;
  content?: string;
  supplements?: string;
  valueSet?: string;
  /** Where an extension may be used, so that completion need not read every extension. */
  contexts?: string[];
}

export interface SourceIdentity {
  /** A package id, or the path that the user gave. */
  readonly name: string;
  /** `bundled` is a pack that ships with Igloo; `local` is the user's own files. */
  readonly origin: 'bundled' | 'package' | 'local';
  readonly version?: string;
  /** Where the package's own pages are published, with a trailing slash. */
  readonly webUrl?: string;
  /** For a folder whose name is its path: the package that its ImplementationGuide says it is. */
  readonly packageId?: string;
  /** The packages that it declares. They decide which versions its unversioned URLs mean. */
  readonly dependencies?: readonly PackageRequest[];
}

/** Definitions that can be listed cheaply and read one at a time. */
export interface DefinitionSource extends SourceIdentity {
  readonly entries: readonly DefinitionEntry[];
  /** The resource in the shape of its own FHIR release. It is shared: never change it. */
  read(entry: DefinitionEntry): Resource;
}

export interface Located {
  entry: DefinitionEntry;
  source: DefinitionSource;
}

/** A file that was offered as a source and could not be used. */
export interface SourceFault {
  file: string;
  line?: number;
  column?: number;
  message: string;
}

const INDEXED = [
  'id',
  'url',
  'version',
  'name',
  'kind',
  'type',
  'derivation',
  'content',
  'supplements',
  'valueSet',
] as const;

export function entryOf(resource: Resource): DefinitionEntry {
  const entry: DefinitionEntry = { resourceType: resource.resourceType };
  for (const field of INDEXED) {
    const value = asJson(resource)[field];
    if (typeof value === 'string') entry[field] = value;
  }
  const { context } = asJson(resource);
  if (resource.resourceType === 'StructureDefinition' && Array.isArray(context)) {
    const expressions = context.map((item) => (isJsonObject(item) ? item.expression : item));
    entry.contexts = expressions.filter((expression) => typeof expression === 'string');
  }
  return entry;
}

/** A source without its definitions, as plain data. */
export function identityOf({ name, origin, version, webUrl, packageId, dependencies }: SourceIdentity): SourceIdentity {
  return { name, origin, version, webUrl, packageId, dependencies };
}

export function memorySource(identity: SourceIdentity, resources: readonly Resource[]): DefinitionSource {
  const byEntry = new Map(resources.map((resource) => [entryOf(resource), resource]));
  return { ...identity, entries: [...byEntry.keys()], read: (entry) => byEntry.get(entry) as Resource };
}

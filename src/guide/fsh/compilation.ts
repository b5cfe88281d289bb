// What goes into SUSHI and what comes out, as plain data that can be cached.
import type { JsonObject, Resource } from '../../fhir/types.js';
import type { Place } from '../model.js';
import type { SourceText } from '../sources/files.js';
import type { ManifestEntry } from '../sources/manifest.js';

export interface FshInput {
  files: SourceText[];
  settings: {
    canonical: string;
    id: string;
    name: string;
    version: string;
    status: string;
    fhirVersion: string;
    options: JsonObject;
  };
}

export interface Compilation {
  resources: CompiledResource[];
  messages: FshMessage[];
  /** The definitions outside the bundled packs that SUSHI read, by source and entry, each with its hash. */
  consulted: [source: number, entry: number, hash: string][];
}

export interface FshMessage {
  severity: 'error' | 'warning';
  message: string;
  place?: Place;
  /** The definition that was not found, if the message is about that or about something that builds on it. */
  absentee?: string;
}

export interface CompiledResource {
  /** The definition that it builds on and that was not found. */
  absentee?: string;
  resource: Resource & JsonObject;
  entry: ManifestEntry & { fshName: string };
  place: Place;
  /** Each rule's path as FSH writes it, with `^` before a path into a definition, and the kind of rule. */
  rules: [path: string, kind: string, place: Place][];
}

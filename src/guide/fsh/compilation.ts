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
  /**
   * The definitions outside the bundled packs that SUSHI read: the index of each one's source and entry, and its hash.
   */
  consulted: [source: number, entry: number, hash: string][];
}

export interface FshMessage {
  severity: 'error' | 'warning';
  message: string;
  place?: Place;
  /** The name of the missing `Parent` or `InstanceOf` that this message reports, or that caused it. */
  missingBase?: string;
}

export interface CompiledResource {
  /** The name of the missing `Parent` or `InstanceOf` that this resource depends on, directly or not. */
  missingBase?: string;
  resource: Resource & JsonObject;
  entry: ManifestEntry & { fshName: string };
  place: Place;
  /** For each FSH rule: its path as written (`^` starts a caret path), SUSHI's class name for it, and its location. */
  rules: [path: string, kind: string, place: Place][];
}

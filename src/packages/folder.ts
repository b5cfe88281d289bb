import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../formats/decode.js';

/** Hidden files, and what npm, TypeScript and FHIR's package tools keep among the resources. */
const NEVER_RESOURCES = /^(\.|node_modules$|(package|package-lock|fhirpkg\.lock|tsconfig)\.json$)/;

/**
 * The files below a folder whose names match and that may be resources, in name order. A link to a file counts, even
 * a broken one, so that reading it says so. Links to folders are not followed, since they may lead in a circle.
 */
export function resourceFilesIn(folder: string, names: RegExp): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !NEVER_RESOURCES.test(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return resourceFilesIn(path, names);
      if (!names.test(entry.name)) return [];
      const target = entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry;
      return !target || target.isFile() ? [path] : [];
    });
}

/** A folder's `package.json`; undefined if it has none that can be read. */
export function manifestIn(folder: string): unknown {
  try {
    return JSON.parse(decodeText(readFileSync(join(folder, 'package.json'))).text);
  } catch {
    return undefined;
  }
}

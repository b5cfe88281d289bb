import { statSync } from 'node:fs';
import type { Finding } from '../model.js';
import { readText, SourceTree } from '../sources/files.js';
import { SETTINGS_FILE, type Settings } from './settings.js';

/** Reads the igloo.yaml of a project in any layout. A package, or a path that is no folder, has no settings. */
export async function readSettings(root: string, findings: Finding[]): Promise<Settings> {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) return {};
  const tree = new SourceTree(root, findings);
  const file = tree.file(SETTINGS_FILE) ?? tree.file('igloo.yml');
  if (!file) return {};
  // Zod takes a while to load, and most guides have no settings.
  const { checkSettings } = await import('./check.js');
  return checkSettings(readText(file, findings), findings);
}

import { statSync } from 'node:fs';
import type { Finding } from '../model.js';
import { readText, SourceTree } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';
import { checkBranding } from './branding.js';
import { SETTINGS_FILE, type Settings } from './settings.js';
import { templateLogo } from './template-logo.js';

/**
 * Reads the igloo.yaml of a project in any layout. A package, or a path that is no folder, has no settings.
 * Given the project's guide, the logo of its template is the default.
 */
export async function readSettings(root: string, findings: Finding[], guide?: GuideSource): Promise<Settings> {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) return {};
  const tree = new SourceTree(root, findings);
  const file = tree.file(SETTINGS_FILE) ?? tree.file('igloo.yml');
  // Zod takes a while to load, and most guides have no settings.
  const written = file ? (await import('./check.js')).checkSettings(readText(file, findings), findings) : {};
  return checkBranding({ ...written, logo: written.logo ?? (guide && templateLogo(guide)) }, tree, findings);
}

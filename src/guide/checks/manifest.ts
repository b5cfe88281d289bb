import { SOURCE } from '../../issues/rules/build/sources.js';
import type { AssembledGuide } from '../assemble.js';
import type { Finding } from '../model.js';
import { finding } from '../finding.js';
import { placeAt } from '../sources/files.js';
import { checkerFor } from './checkers.js';

/**
 * A misspelt element of the author's ImplementationGuide would do nothing, in silence. The rest of it is not judged:
 * the IG Publisher completes it, and takes the elements and parameters of any release.
 */
export function manifestFindings({ guide, source: { manifest, manifestFile, layout } }: AssembledGuide): Finding[] {
  if (!manifest || !manifestFile || layout === 'package') return [];
  const checker = checkerFor({ resource: guide.implementationGuide }, guide.definitions);
  const { issues } = checker.check(manifest.source.text, { fixes: false });
  return issues
    .filter(({ rule }) => rule === 'element-unknown')
    .map(({ message, range }) => finding(SOURCE.setting, placeAt(manifest.source, range?.start ?? 0), message));
}

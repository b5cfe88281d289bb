import { SOURCE } from '../../issues/rules/build/sources.js';
import type { AssembledGuide } from '../assemble.js';
import type { Finding } from '../model.js';
import { finding } from '../finding.js';
import { placeAt } from '../sources/files.js';
import { checkerFor } from './checkers.js';

/**
 * Reports unknown elements in the author's ImplementationGuide, which would have no effect. Nothing else is checked:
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

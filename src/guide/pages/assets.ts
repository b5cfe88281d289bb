import { relative, sep } from 'node:path';
import { SOURCE } from '../../issues/rules/build/sources.js';
import type { Asset, Finding } from '../model.js';
import { finding } from '../finding.js';
import { generatedFiles, type PageScope } from '../addresses/site-map.js';

/** Leaves out a file that would take the place of another, or of one that the site generates. */
export function withoutClashes(assets: readonly Asset[], { guide, project }: PageScope, findings: Finding[]): Asset[] {
  if (assets.length === 0) return [];
  const taken = new Set([...generatedFiles(project)].map(([file]) => file.toLowerCase()));
  return assets.filter(({ path, file }) => {
    const target = ((guide?.path ?? '') + path).toLowerCase();
    if (!taken.has(target)) return taken.add(target);
    const place = { file: relative(project.root, file).split(sep).join('/') };
    const message = `The site already has a file \`${path}\`, so this one is not copied. Give it another name.`;
    findings.push(finding(SOURCE.duplicate, place, message, { severity: 'warning' }));
    return false;
  });
}

import { relative, sep } from 'node:path';
import { readText } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';

const IMAGE = /\.(svg|png|jpe?g|webp|gif)$/i;
/** HL7's base template has these. They are not the publisher's own. */
const FHIR_LOGO = /(^|\/)(fhir[-_]?logo|logo[-_]?fhir|icon-fhir)[^/]*$/i;

/**
 * The logo of a guide that has its own IG Publisher template, as a path from the project's root: the first image of the
 * header fragment, or else an image of the template with "logo" in its name.
 */
export function templateLogo({ layout, content, assets }: GuideSource): string | undefined {
  if (layout !== 'publisher' || !content) return undefined;
  const { tree, includeFolders } = content;
  const images = assets
    .filter(({ path }) => IMAGE.test(path) && !FHIR_LOGO.test(path))
    .map(({ path, file }) => ({ path, name: relative(tree.root, file).replaceAll(sep, '/') }));
  const shown = includeFolders
    .flatMap((folder) => tree.reportingTo([]).list(folder))
    .filter(({ within }) => /^(_append\.)?fragment-header\.html$/.test(within))
    .flatMap((file) => [...readText(file, []).text.matchAll(/<img\b[^>]*?\ssrc=["'](?:\{\{[^}]*\}\})?([^"']+)/gi)])
    .flatMap(([, src]) => images.find(({ path }) => path === src) ?? []);
  return (shown[0] ?? images.find(({ path, name }) => !name.startsWith('input/') && /logo[^/]*$/i.test(path)))?.name;
}

import { withoutVersion } from '../fhir/canonical.js';
import { likelyPackages } from '../fhir/missing-packages.js';
import { closest } from '../fhir/suggest.js';
import { quoted, type Generation } from './generation.js';

/** Says that a base is not loaded, and what may be the cause. */
export function missingBase(canonical: string, { definitions }: Generation): string {
  const url = withoutVersion(canonical);
  const versions = definitions.versionsOf(url, 'StructureDefinition').map(({ entry }) => entry.version ?? '');
  if (versions.length > 0)
    return `Its base \`${canonical}\` is not known in that version, only in ${quoted(versions)}.`;
  const meant = closest(
    url,
    definitions.list('StructureDefinition').map(({ entry }) => entry.url ?? ''),
  );
  const packages = likelyPackages(url, definitions);
  const hints = [
    meant ? `Did you mean \`${meant}\`?` : 'Check the URL, or add the package that defines it.',
    packages.length > 0 && `It may be in a dependency that is missing: ${quoted(packages)}.`,
    ...definitions.faults.slice(0, 3).map(({ file, message }) => `\`${file}\` could not be read: ${message}`),
  ];
  return `Its base \`${canonical}\` is not known. ${hints.filter(Boolean).join(' ')}`;
}

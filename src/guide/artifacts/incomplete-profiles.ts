// An instance that meets an incomplete profile may still fail the profile that the author meant, so it is not yet valid.
import { withoutVersion } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import { textOf } from '../../fhir/loose-json.js';
import type { DefinitionSource } from '../../fhir/source.js';
import type { Item } from './items.js';
import { isStructure } from './snapshots.js';

/** What was found in each guide, for the guides that depend on it. */
const bySource = new WeakMap<DefinitionSource, ReadonlyMap<string, string>>();

/**
 * Why profiles lack rules that they should have, by their URLs: those of a guide, whose definitions are `own`, and those
 * of the dependencies that were built from their sources. A derived profile lacks whatever its ancestors lack.
 */
export function incompleteProfiles(
  items: readonly Item[],
  own: DefinitionSource,
  base: Definitions,
): Map<string, string> {
  const reasons = new Map(base.sources.flatMap((source) => [...(bySource.get(source) ?? [])]));
  const profiles = items.filter(({ artifact }) => isStructure(artifact.resource) && !artifact.example);
  const byUrl = new Map(profiles.map((item) => [item.artifact.url, item]));
  const baseOf = ({ source }: Item): string => withoutVersion(textOf(source.resource.baseDefinition) ?? '');
  for (const profile of profiles) {
    const ancestry = new Set([profile]);
    for (const each of ancestry) ancestry.add(byUrl.get(baseOf(each)) ?? profile);
    const reason = [...ancestry].map((each) => whyIncomplete(each) ?? reasons.get(baseOf(each))).find(Boolean);
    if (profile.artifact.url && reason) reasons.set(profile.artifact.url, reason);
  }
  bySource.set(own, reasons);
  return reasons;
}

function whyIncomplete({ artifact: { title, missingBase }, source, isMisshapen }: Item): string | undefined {
  if (missingBase) return `\`${title}\` builds on \`${missingBase}\`, which is missing`;
  if (source.lacksRules) return `some FSH rules of \`${title}\` could not be applied`;
  return isMisshapen ? `parts of \`${title}\` are misshapen and were left out` : undefined;
}

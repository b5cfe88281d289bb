// An example that meets an incomplete profile may still fail the profile that the author meant, so it is not valid yet.
import { withoutVersion } from '../../fhir/canonical.js';
import { textOf } from '../../fhir/loose-json.js';
import type { Item } from '../artifacts/items.js';
import { isStructure } from '../artifacts/snapshots.js';

/** Why each of a guide's profiles lacks rules that it should have, by its URL. Derived profiles lack them too. */
export function incompleteProfiles(items: readonly Item[]): Map<string, string> {
  const profiles = items.filter(({ artifact }) => isStructure(artifact.resource) && !artifact.example);
  const byUrl = new Map(profiles.map((item) => [item.artifact.url, item]));
  const reasons = new Map<string, string>();
  for (const profile of profiles) {
    const ancestry = new Set([profile]);
    for (const { source } of ancestry)
      ancestry.add(byUrl.get(withoutVersion(textOf(source.resource.baseDefinition) ?? '')) ?? profile);
    const reason = [...ancestry].map(whyIncomplete).find(Boolean);
    if (profile.artifact.url && reason) reasons.set(profile.artifact.url, reason);
  }
  return reasons;
}

function whyIncomplete({ artifact: { title, missingBase }, source, isMisshapen }: Item): string | undefined {
  if (missingBase) return `\`${title}\` builds on \`${missingBase}\`, which is missing`;
  if (source.lacksRules) return `some FSH rules of \`${title}\` could not be applied`;
  return isMisshapen ? `parts of \`${title}\` are misshapen and were left out` : undefined;
}

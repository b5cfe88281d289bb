// Usage: npx tsx bench/match-accuracy.ts GUIDE [DEPENDENCY…]
// Removes `meta` from a guide's valid examples, and counts how often matching finds the profile that each declared.
import { withoutVersion } from '../src/fhir/canonical.js';
import { objectOf, textsOf } from '../src/fhir/loose-json.js';
import { asJson } from '../src/fhir/types.js';
import { loadProject } from '../src/guide/load.js';
import { isError, verdictOf } from '../src/issues/verdict.js';
import { createChecker } from '../src/validator/checker.js';

const [folder = '.', ...dependencies] = process.argv.slice(2);
for (const { definitions, artifacts } of (await loadProject(folder, { dependencies })).guides) {
  const checker = createChecker(definitions, { allowExampleUrls: true });
  const counts = { valid: 0, invalidated: 0, declaring: 0, found: 0, alone: 0 };
  for (const { slug, example, resource } of artifacts) {
    if (!example) continue;
    const claims = textsOf(objectOf(asJson(resource).meta).profile);
    const declared = [...new Set([...claims, ...example.profiles].map(withoutVersion))].filter(
      (url) => definitions.find(url)?.entry.type === resource.resourceType,
    );
    if (verdictOf(checker.check(resource, { profiles: declared }).issues) === 'invalid') continue;
    const bare = JSON.stringify(resource, (key, value: unknown) => (key === 'meta' ? undefined : value));
    const { issues } = checker.check(bare, { match: true });
    const matched = issues
      .filter(({ rule, path }) => rule === 'profile-matched' && path === resource.resourceType)
      .map(({ source }) => source?.profile);
    const isFound = declared.some((url) => matched.includes(url));
    const error = issues.find(isError);
    counts.valid++;
    if (declared.length > 0) counts.declaring++;
    if (isFound) counts.found++;
    if (isFound && matched.length === 1) counts.alone++;
    if (error) counts.invalidated++;
    if (declared.length > 0 && !isFound) console.log(`${slug}: declares ${declared.join()}, matched ${matched.join()}`);
    if (error) console.log(`${slug}: now invalid at ${error.path}: ${error.message}`);
  }
  const { valid, invalidated, declaring, found, alone } = counts;
  console.log(`Of ${declaring} valid examples that declare a profile, it is matched for ${found}, alone for ${alone}.`);
  console.log(`Of ${valid} valid examples, ${invalidated} become invalid.`);
}

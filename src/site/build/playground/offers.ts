import { withoutVersion } from '../../../fhir/canonical.js';
import type { StructureDefinition } from '../../../fhir/types.js';
import type { Artifact, Guide } from '../../../guide/model.js';
import { verdictOf } from '../../../issues/verdict.js';

const VERDICTS = ['valid', 'incomplete', 'invalid'];

/** In characters of JSON. */
const LONG_EXAMPLE = 10_000;

export type ProfileArtifact = Artifact & { url: string; resource: StructureDefinition };

/** The guide's profiles that an instance can be checked against. */
export function offeredProfiles({ artifacts }: Guide): ProfileArtifact[] {
  return artifacts.filter((artifact): artifact is ProfileArtifact => {
    const { resourceType, snapshot } = artifact.resource as StructureDefinition;
    return resourceType === 'StructureDefinition' && !artifact.example && Boolean(artifact.url && snapshot);
  });
}

export function validExamples({ artifacts }: Guide): Artifact[] {
  return artifacts.filter(({ example }) => example && !example.invalidOnPurpose);
}

/** What the request runner serves: the examples in which the build found no error. */
export function servedExamples(guide: Guide): Artifact[] {
  return validExamples(guide).filter(({ issues }) => verdictOf(issues) !== 'invalid');
}

/** The example that the playground opens with when it is given a profile. */
export function exampleOf(guide: Guide, profile: string): Artifact | undefined {
  const examples = validExamples(guide).filter(({ example }) =>
    example?.profiles.some((url) => withoutVersion(url) === profile),
  );
  return bestFirst(examples)[0];
}

/** One example for each profile that has any. The first is what the playground opens with when it is given nothing. */
export function openingExamples(guide: Guide): Artifact[] {
  const ofProfiles = offeredProfiles(guide).flatMap(({ url }) => exampleOf(guide, url) ?? []);
  const examples = [...new Set(ofProfiles.length > 0 ? ofProfiles : validExamples(guide).slice(0, 1))];
  return bestFirst(examples);
}

/** A reader's first example should be valid, and short enough to read and to load quickly. Otherwise the order stays. */
function bestFirst(examples: Artifact[]): Artifact[] {
  const rank = ({ issues, resource }: Artifact): number =>
    2 * VERDICTS.indexOf(verdictOf(issues)) + Number(JSON.stringify(resource).length > LONG_EXAMPLE);
  const ranked = examples.map((example) => ({ example, rank: rank(example) }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ example }) => example);
}

import { writeJson } from '../../../formats/write-json.js';
import type { Artifact, Guide } from '../../../guide/model.js';
import type { LanguageService } from '../../../language/types.js';
import { exampleOf, offeredProfiles, openingExamples, type ProfileArtifact } from './offers.js';
import { checkText } from '../../../playground/check-result.js';

/** Each costs the build some validations, and the site one more file. */
const MOST_REHEARSALS = 128;
const MOST_EXAMPLES_OF_A_TYPE = 150;

/** Runs in the build what a reader's first verdict will run, to find out which definitions that needs. */
export type Rehearsal = (service: LanguageService) => void;

/**
 * The first verdicts that the guide's links lead to, likeliest first: one for each profile, then those of the other
 * examples, a resource type at a time.
 */
export function rehearsals(guide: Guide): Rehearsal[] {
  // Most other profiles refer to the patient's, which would otherwise be packed with whichever of them came first.
  const opening = openingExamples(guide)
    .map((example, index) => ({ example, rank: index === 0 ? 0 : example.resource.resourceType === 'Patient' ? 1 : 2 }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ example }) => example);
  const withoutExample = offeredProfiles(guide).filter(({ url }) => !exampleOf(guide, url));
  const others = guide.artifacts.filter((artifact) => artifact.example && !opening.includes(artifact));
  const types = [...new Set(others.map(({ resource }) => resource.resourceType))];
  return [
    ...opening.map((example) => ofExamples([example])),
    ...withoutExample.map(ofSkeleton),
    ...types.map((type) => ofExamples(others.filter(({ resource }) => resource.resourceType === type))),
  ].slice(0, MOST_REHEARSALS);
}

function ofExamples(examples: Artifact[]): Rehearsal {
  return (service) => {
    for (const { resource, example, modelInstance } of examples.slice(0, MOST_EXAMPLES_OF_A_TYPE)) {
      const profile = modelInstance?.model ?? example?.profiles[0];
      checkText(service, modelInstance?.text ?? writeJson(resource), { profile, allowExampleUrls: true });
    }
  };
}

function ofSkeleton({ url: profile }: ProfileArtifact): Rehearsal {
  return (service) => {
    const skeleton = service.skeleton(profile, 'json');
    if ('text' in skeleton) checkText(service, skeleton.text, { profile });
  };
}

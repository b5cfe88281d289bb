import { writeJson } from '../../formats/write-json.js';
import type { Artifact, Guide } from '../../guide/model.js';
import type { LanguageService } from '../../language/types.js';
import { exampleOf, offeredProfiles, openingExamples, type ProfileArtifact } from '../offers.js';
import { reachVerdict } from '../verdict.js';

/** Each costs the build one more validation, and the site one more file. */
const MOST_REHEARSALS = 64;

export type Rehearsal = (service: LanguageService) => void;

/** The first verdicts that the guide's links lead to, likeliest first: one for each profile, then the other examples'. */
export function rehearsals(guide: Guide): Rehearsal[] {
  const opening = openingExamples(guide);
  const others = guide.artifacts.filter((artifact) => artifact.example && !opening.includes(artifact));
  const withoutExample = offeredProfiles(guide).filter(({ url }) => !exampleOf(guide, url));
  const all = [...opening.map(ofExample), ...withoutExample.map(ofSkeleton), ...others.map(ofExample)];
  return all.slice(0, MOST_REHEARSALS);
}

function ofExample({ resource, example }: Artifact): Rehearsal {
  return (service) => reachVerdict(service, writeJson(resource), { profile: example?.profiles[0] });
}

function ofSkeleton({ url: profile }: ProfileArtifact): Rehearsal {
  return (service) => {
    const skeleton = service.skeleton(profile, 'json');
    if ('text' in skeleton) reachVerdict(service, skeleton.text, { profile });
  };
}

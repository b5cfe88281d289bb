import { writeJson } from '../../formats/write-json.js';
import type { Guide } from '../../guide/model.js';
import type { LanguageService } from '../../language/types.js';
import { exampleOf, offeredProfiles, openingExamples } from '../offers.js';
import { reachVerdict } from '../verdict.js';

/** Each costs the build one more validation, and the site one more file. */
const MOST_REHEARSALS = 48;

export type Rehearsal = (service: LanguageService) => void;

/** The first verdicts that the guide's links lead to, likeliest first: those of its examples, then of its skeletons. */
export function rehearsals(guide: Guide): Rehearsal[] {
  const examples = new Set([...openingExamples(guide), ...guide.artifacts.filter(({ example }) => example)]);
  const withoutExample = offeredProfiles(guide).filter(({ url }) => !exampleOf(guide, url));
  const ofExamples = [...examples].map(({ resource, example }): Rehearsal => (service) => {
    reachVerdict(service, writeJson(resource), { profile: example?.profiles[0] });
  });
  const ofSkeletons = withoutExample.map(({ url: profile }): Rehearsal => (service) => {
    const skeleton = service.skeleton(profile, 'json');
    if ('text' in skeleton) reachVerdict(service, skeleton.text, { profile });
  });
  return [...ofExamples, ...ofSkeletons].slice(0, MOST_REHEARSALS);
}

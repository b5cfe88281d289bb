import { withoutVersion } from '../../fhir/canonical.js';
import type { Opening } from '../links.js';
import type { Setup } from '../setup.js';
import { readDraft } from './draft.js';
import { fetchExample } from './examples.js';
import { sharedInAddress } from './sharing.js';
import { t } from './text.js';
import type { Replacement } from './replacement.js';

export interface Start extends Replacement {
  isDraft?: boolean;
}

/** What the page opens with: a share link, else the example asked for, else a kept draft, else the profile's example. */
export async function chooseStart(setup: Setup, opening: Opening): Promise<Start> {
  const profile = knownProfile(setup, opening.profile);
  const shared = sharedInAddress();
  if (shared) return 'fault' in shared ? { text: '', profile, notice: shared.fault } : shared;
  const draft = opening.example === undefined ? readDraft() : undefined;
  if (draft) return { ...draft, profile: profile ?? draft.profile, notice: { text: t.restored }, isDraft: true };

  const usual = profile === undefined ? setup.firstExample : setup.profiles.find(({ url }) => url === profile)?.example;
  const slug = opening.example ?? usual;
  if (slug === undefined) return { text: '', profile };
  const example = setup.examples.find((offered) => offered.slug === slug);
  if (!example) return { text: '', profile, notice: { text: t.noSuchExample(slug), grade: 'error' } };
  const loaded = await fetchExample(setup, example, profile);
  if ('fault' in loaded) return { text: '', profile, notice: loaded.fault };
  return profile === undefined ? loaded : { ...loaded, profile, hasOwnProfile: false };
}

function knownProfile({ profiles }: Setup, canonical: string | undefined): string | undefined {
  return profiles.find(({ url }) => canonical && url === withoutVersion(canonical))?.url ?? canonical;
}

import type { AppliedProfile } from '../../validator/matching/resource-results.js';
import { element, fill, part } from '../browser/dom.js';
import { gradeOf } from '../browser/issues.js';
import type { OfferedExample, OfferedProfile } from '../setup.js';
import { fetchExample } from './examples.js';
import { NO_MATCHING } from '../links.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** The choice of a profile, and the two ways to start: an example, or the profile's skeleton. */
export function mountChoices(bench: Workbench): void {
  mountProfiles(bench);
  mountExamples(bench);
}

function mountProfiles(bench: Workbench): void {
  const profiles = part<HTMLSelectElement>(bench.root, 'profile');
  let applied: string | undefined;
  profiles.addEventListener('change', () => (bench.profile = profiles.value || undefined));
  bench.on('changed', () => {
    const url = bench.profile ?? '';
    // A link may name any profile that the guide depends on.
    if (![...profiles.options].some(({ value }) => value === url)) profiles.add(element('option', { value: url }, url));
    profiles.value = url;
  });
  bench.on('checked', (diagnosis) => (applied = diagnosis.profiles[0]?.url ?? diagnosis.resourceType));
  const added = element('optgroup', { label: t.definitions.title });
  bench.additions.onOutcome(() => {
    const own = addedProfiles(bench);
    // An option that a link made for one of these now has a title.
    for (const option of profiles.querySelectorAll<HTMLOptionElement>(':scope > option')) {
      if (option.value === option.text) option.remove();
    }
    fill(added, ...own.map(({ url, title }) => element('option', { value: url }, title)));
    if (own.length > 0) profiles.options[1]?.after(added);
    else added.remove();
  });

  part(bench.root, 'skeleton').addEventListener('click', async () => {
    const [only, ...others] = bench.setup.profiles;
    const profile =
      (bench.profile === NO_MATCHING ? undefined : bench.profile) ??
      applied ??
      (others.length === 0 ? only?.url : undefined);
    if (profile === undefined) {
      bench.notices.show({ text: t.chooseProfile });
      return profiles.focus();
    }
    await startFrom(bench, profile);
  });
}

/** The profiles in the reader's own text, then those in the files that were added. */
export function addedProfiles({ additions: { result } }: Workbench): OfferedProfile[] {
  return [...result.profiles, ...result.files.flatMap(({ profiles }) => profiles)];
}

export function titleOf({ url, name }: AppliedProfile, bench: Workbench): string {
  return [...addedProfiles(bench), ...bench.setup.profiles].find((offered) => offered.url === url)?.title ?? name;
}

/** Puts in the skeleton of a profile, or of a resource type, with the cursor in its first blank. */
export async function startFrom(bench: Workbench, profile: string): Promise<void> {
  const notice = { text: t.started };
  await bench.rewrite((client) => client.call('skeleton', profile, bench.format), {
    profile: profile.includes(':') ? profile : undefined,
    isProvided: true,
    notice,
  });
  if (bench.source?.notice?.text === notice.text) bench.editor.blanks.enter({ start: 0, end: Infinity });
}

function mountExamples(bench: Workbench): void {
  const examples = part<HTMLSelectElement>(bench.root, 'example');
  const chosen = (): OfferedExample | undefined => bench.setup.examples.find(({ slug }) => slug === examples.value);
  // Once the text differs, choosing the same example again must load it again.
  bench.on('changed', () => {
    if (!bench.isLoading) examples.value = bench.source?.example ?? '';
  });
  bench.on('checked', ({ issues }) => {
    const mistake = chosen()?.invalidOnPurpose && issues.find((issue) => gradeOf(issue) === 'error')?.range;
    if (mistake) bench.editor.scrollTo(mistake);
  });
  examples.addEventListener('change', () => {
    const example = chosen();
    if (!example) return;
    const notice = bench.hasTextToRestore ? { text: t.loaded(example.title) } : undefined;
    void bench.load(fetchExample(bench.setup, example, bench.readersProfile, notice));
  });
}

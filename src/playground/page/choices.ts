import { element, part } from '../browser/dom.js';
import { gradeOf } from '../browser/issues.js';
import { playgroundLink, type Opening } from '../links.js';
import type { OfferedExample } from '../setup.js';
import { fetchExample } from './examples.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** The choice of a profile, and the two ways to start: an example, or the profile's skeleton. */
export function mountChoices(bench: Workbench, openedExample?: string): void {
  mountProfiles(bench);
  mountExamples(bench, openedExample);
}

function mountProfiles(bench: Workbench): void {
  const profiles = part<HTMLSelectElement>(bench.root, 'profile');
  let applied: string | undefined;
  profiles.addEventListener('change', () => {
    bench.profile = profiles.value || undefined;
    updateAddress(bench, {});
  });
  bench.on('changed', () => {
    const url = bench.profile ?? '';
    // A link may name any profile that the guide depends on.
    if (![...profiles.options].some(({ value }) => value === url)) profiles.add(element('option', { value: url }, url));
    profiles.value = url;
  });
  bench.on('checked', (diagnosis) => (applied = diagnosis.profiles[0] ?? diagnosis.resourceType));

  part(bench.root, 'skeleton').addEventListener('click', async () => {
    const [only, ...others] = bench.setup.profiles;
    const profile = bench.profile ?? applied ?? (others.length === 0 ? only?.url : undefined);
    if (profile === undefined) {
      bench.notices.show({ text: t.chooseProfile });
      return profiles.focus();
    }
    await startFrom(bench, profile);
  });
}

/** Puts in the skeleton of a profile, or of a resource type. */
export function startFrom(bench: Workbench, profile: string): Promise<void> {
  return bench.rewrite((client) => client.call('skeleton', profile, bench.format), {
    profile: profile.includes(':') ? profile : undefined,
    isBorrowed: true,
    notice: { text: t.started },
  });
}

function mountExamples(bench: Workbench, opened = ''): void {
  const examples = part<HTMLSelectElement>(bench.root, 'example');
  examples.value = opened;
  // Once the text differs, choosing the same example again must load it again.
  bench.editor.onChange(() => (examples.value = ''));
  const chosen = (): OfferedExample | undefined => bench.setup.examples.find(({ slug }) => slug === examples.value);
  bench.on('checked', ({ issues }) => {
    const mistake = chosen()?.invalidOnPurpose && issues.find((issue) => gradeOf(issue) === 'error')?.range;
    if (mistake) bench.editor.scrollTo(mistake);
  });
  examples.addEventListener('change', async () => {
    const example = chosen();
    if (!example) return;
    bench.dropVerdict();
    const loaded = await fetchExample(example, bench.profile);
    if (examples.value !== example.slug) return bench.invalidate(0);
    if ('fault' in loaded) {
      examples.value = '';
      bench.invalidate(0);
      return bench.notices.show(loaded.fault);
    }
    const undoable = bench.hasOwnText ? { text: t.loaded(example.title) } : undefined;
    bench.replace({ ...loaded, notice: loaded.notice ?? undoable });
    examples.value = example.slug;
    updateAddress(bench, { example: example.slug });
  });
}

/** Only what the guide itself names goes in the address, which a reload sends to the server. */
function updateAddress({ profile, setup }: Workbench, opening: Opening): void {
  const offered = setup.profiles.find(({ url }) => url === profile);
  history.replaceState(null, '', playgroundLink({ ...opening, profile: offered?.url }));
}

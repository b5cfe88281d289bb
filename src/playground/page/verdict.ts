import { withoutVersion } from '../../fhir/canonical.js';
import { FORMAT } from '../../issues/rules/formats.js';
import { PROFILE } from '../../issues/rules/profiles.js';
import { verdictOf, type Verdict } from '../../issues/verdict.js';
import type { Diagnosis } from '../../language/types.js';
import type { AppliedProfile } from '../../validator/matching/resource-results.js';
import { element, fill, icon, newTabLink, part, withCode, type Child } from '../browser/dom.js';
import { describeCounts, isMatchingNote, isUnchecked, messageForReader } from '../browser/issues.js';
import type { IconName } from '../icons.js';
import { titleOf } from './choices.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** Until then the last verdict stays up: words that change at every key would flicker, and be read aloud each time. */
const SLOW_CHECK_MS = 700;

const MOST_PROFILES_NAMED = 3;

/** `state` is older than the third verdict, and says only whether there is an error. */
const LOOKS: Record<Look, { state: string; verdict?: Verdict; icon: IconName }> = {
  checking: { state: 'checking', icon: 'bolt' },
  valid: { state: 'valid', verdict: 'valid', icon: 'success' },
  incomplete: { state: 'valid', verdict: 'incomplete', icon: 'warning' },
  invalid: { state: 'invalid', verdict: 'invalid', icon: 'error' },
  // What was not checked must never pass for valid.
  failed: { state: 'invalid', verdict: 'incomplete', icon: 'warning' },
  empty: { state: 'invalid', verdict: 'invalid', icon: 'code' },
};

type Look = Verdict | 'checking' | 'failed' | 'empty';

/** Each of `details` is a paragraph. */
export function showVerdict(root: HTMLElement, look: Look, counts: string[] = [], ...details: Child[][]): void {
  const status = part(root, 'verdict');
  const headline = element(
    'p',
    {},
    element('strong', {}, t.verdict[look]),
    ' ',
    element('span', {}, counts.join(' · ')),
  );
  const paragraphs = details.map(
    (detail) => detail.length > 0 && element('p', { class: 'pg-verdict-detail' }, ...detail),
  );
  const words = element('div', {}, headline, ...paragraphs);
  if (!status.lastElementChild?.isEqualNode(words)) fill(status, icon(LOOKS[look].icon), words);
  status.dataset.look = look;
  publish(status, look);
  part(root, 'retry').hidden = look !== 'failed';
  part(root, 'supply').hidden = look !== 'incomplete';
  part(root, 'switch').hidden = true;
}

/** Sets the attributes that scripts read. */
function publish({ dataset }: HTMLElement, look: Look): void {
  const { state, verdict } = LOOKS[look];
  if (verdict) dataset.verdict = verdict;
  else delete dataset.verdict;
  dataset.state = state;
}

export function mountVerdict(bench: Workbench): void {
  const { root } = bench;
  let slow: ReturnType<typeof setTimeout> | undefined;
  bench.on('changed', () => {
    publish(part(root, 'verdict'), 'checking');
    // Counted from the first change, or steady typing would keep an old verdict up for good.
    slow ??= setTimeout(() => showVerdict(root, 'checking'), SLOW_CHECK_MS);
  });
  const endWait = (): void => {
    clearTimeout(slow);
    slow = undefined;
  };
  bench.on('failed', (message) => {
    endWait();
    showVerdict(root, 'failed', [], withCode(message));
  });
  bench.on('checked', (diagnosis) => {
    endWait();
    if (isEmpty(diagnosis)) return showVerdict(root, 'empty', [], [t.verdict.emptyHint]);
    const { issues } = diagnosis;
    const problems = issues.filter((issue) => !isUnchecked(issue) && !isMatchingNote(issue));
    const unchecked = issues.filter(isUnchecked).length;
    const counts = [...describeCounts(problems), ...(unchecked > 0 ? [t.verdict.unchecked(unchecked)] : [])];
    const verdict = verdictOf(issues);
    const whose = bench.source?.example === undefined ? [] : [t.verdict.ofExample];
    showVerdict(
      root,
      verdict,
      counts,
      checkedAgainst(diagnosis, bench),
      verdict === 'incomplete' ? whatIsMissing(diagnosis) : [],
      whose,
    );
    offerSwitch(diagnosis, bench);
  });
  part(root, 'retry').addEventListener('click', () => bench.invalidate(0));
  part(root, 'switch').addEventListener('click', () => {
    bench.profile = undefined;
    part(root, 'profile').focus();
  });
}

/** Without the chosen profile, one for the resource's own type is claimed or matched. */
function offerSwitch({ issues, resourceType }: Diagnosis, { root, profile }: Workbench): void {
  const isOfOtherType = issues.some(
    ({ rule, source }) => rule === PROFILE.wrongType.id && source?.profile === withoutVersion(profile ?? ''),
  );
  part(root, 'switch').hidden = !isOfOtherType;
  fill(part(root, 'switch'), t.verdict.switchTo(resourceType ?? ''));
}

function whatIsMissing({ issues }: Diagnosis): Child[] {
  const [first, ...others] = new Set(issues.filter(({ undecided }) => undecided).map(messageForReader));
  const reason = element('span', { lang: 'en' }, ...withCode(first ?? ''));
  return [reason, others.length > 0 && ` ${t.verdict.moreMissing}`, ` ${t.verdict.howToSupply}`];
}

export function isEmpty({ issues }: Diagnosis): boolean {
  return issues[0]?.rule === FORMAT.empty.id;
}

function checkedAgainst({ profiles, entries, resourceType }: Diagnosis, bench: Workbench): Child[] {
  const all = [...profiles, ...entries.flatMap((entry) => entry.profiles)];
  const applied = [...new Map(all.map((profile) => [profile.url, profile])).values()];
  const names = applied
    .slice(0, MOST_PROFILES_NAMED)
    .flatMap((profile, index) => [index > 0 && ', ', ...named(profile, bench)]);
  const more = applied.length - MOST_PROFILES_NAMED;
  const base = entries.length > 0 ? t.verdict.bases : resourceType && t.verdict.base(resourceType);
  if (!base && applied.length === 0) return [];
  const { release } = bench.additions;
  return [
    entries.length > 0 && `${t.entries.count(entries.length)}. `,
    `${t.verdict.against} `,
    ...(applied.length > 0 ? names : [base]),
    more > 0 && ` ${t.verdict.moreProfiles(more)}`,
    release && ` · ${t.release.version(release.name)}`,
  ];
}

function named(profile: AppliedProfile, bench: Workbench): Child[] {
  const [title, href] = [titleOf(profile, bench), bench.links.page(profile.url)];
  return [href ? newTabLink(href, title) : title, profile.basis === 'matched' && ` (${t.verdict.matched})`];
}

import { withoutVersion } from '../../fhir/canonical.js';
import { FORMAT } from '../../issues/rules/formats.js';
import type { Diagnosis } from '../../language/types.js';
import type { IconName } from '../icons.js';
import { element, fill, icon, newTabLink, part, withCode, type Child } from '../browser/dom.js';
import { countOf, describeCounts, isUnchecked } from '../browser/issues.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** Until then the last verdict stays up: words that change at every key would flicker, and be read aloud each time. */
const SLOW_CHECK_MS = 700;

const LOOKS = {
  checking: { state: 'checking', icon: 'bolt' },
  valid: { state: 'valid', icon: 'success' },
  invalid: { state: 'invalid', icon: 'error' },
  // What was not checked must never pass for valid.
  failed: { state: 'invalid', icon: 'warning' },
  empty: { state: 'invalid', icon: 'code' },
} satisfies Record<string, { state: string; icon: IconName }>;

export function showVerdict(
  root: HTMLElement,
  look: keyof typeof LOOKS,
  counts: string[] = [],
  detail: Child[] = [],
): void {
  const status = part(root, 'verdict');
  const headline = element(
    'p',
    {},
    element('strong', {}, t.verdict[look]),
    ' ',
    element('span', {}, counts.join(' · ')),
  );
  const words = element('div', {}, headline, element('p', { class: 'pg-verdict-detail' }, ...detail));
  if (!status.lastElementChild?.isEqualNode(words)) fill(status, icon(LOOKS[look].icon), words);
  Object.assign(status.dataset, { state: LOOKS[look].state, look });
  part(root, 'retry').hidden = look !== 'failed';
}

export function mountVerdict(bench: Workbench): void {
  const { root } = bench;
  let slow: ReturnType<typeof setTimeout> | undefined;
  bench.on('changed', () => {
    part(root, 'verdict').dataset.state = 'checking';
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
    const problems = issues.filter((issue) => !isUnchecked(issue));
    const unchecked = issues.length - problems.length;
    const counts = [...describeCounts(problems), ...(unchecked > 0 ? [t.verdict.unchecked(unchecked)] : [])];
    showVerdict(root, countOf(issues, 'error') > 0 ? 'invalid' : 'valid', counts, checkedAgainst(diagnosis, bench));
  });
  part(root, 'retry').addEventListener('click', () => bench.invalidate(0));
}

export function isEmpty({ issues }: Diagnosis): boolean {
  return issues[0]?.rule === FORMAT.empty.id;
}

function checkedAgainst({ profiles, resourceType }: Diagnosis, { setup, links }: Workbench): Child[] {
  if (profiles.length === 0) return resourceType ? [`${t.verdict.against} ${t.verdict.base(resourceType)}`] : [];
  const names = profiles.flatMap((canonical, index) => {
    const url = withoutVersion(canonical);
    const title = setup.profiles.find((profile) => profile.url === url)?.title ?? url.slice(url.lastIndexOf('/') + 1);
    const href = links.page(url);
    return [index > 0 && ', ', href ? newTabLink(href, title) : title];
  });
  return [`${t.verdict.against} `, ...names];
}

import { element, fill, part } from '../browser/dom.js';
import { listedReleases } from '../releases.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** On a site with releases, the choice of the version of the guide to check against. */
export async function mountReleases(bench: Workbench): Promise<void> {
  const releases = await listedReleases();
  if (releases.every(({ isOpen }) => isOpen)) return;
  const choice = part<HTMLSelectElement>(bench.root, 'release');
  const options = releases.map(({ name, isLatest, isOpen }) =>
    element('option', { value: name, selected: isOpen }, isLatest ? t.release.latest(name) : name),
  );
  fill(choice, ...options);
  part(bench.root, 'release-field').hidden = false;
  choice.addEventListener('change', () =>
    bench.additions.setRelease(releases.find(({ name, isOpen }) => name === choice.value && !isOpen)),
  );
}

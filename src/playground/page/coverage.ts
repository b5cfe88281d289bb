import type { Coverage, CoveredElement } from '../../language/types.js';
import { button, element, fill, icon, newTabLink, part } from '../browser/dom.js';
import type { Tabs } from './tabs.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** Which of the profiles' must-support elements the instance fills. */
export function mountCoverage(bench: Workbench, tabs: Tabs): void {
  let coverage: Coverage[] = [];
  const render = (): void => {
    const [first] = coverage;
    fill(part(bench.root, 'coverage-count'), first && `${filledCount(first)}/${first.elements.length}`);
    if (tabs.selected !== 'coverage') return;
    const sections = coverage.map((profile) => section(profile, bench));
    fill(part(bench.root, 'coverage'), ...sections, !first && element('p', { class: 'pg-hint' }, t.coverage.none));
  };
  const update = (latest: Coverage[]): void => {
    coverage = latest;
    render();
  };
  bench.on('checked', (diagnosis) => update(diagnosis.coverage));
  bench.on('failed', () => update([]));
  tabs.onSelect(render);
}

function filledCount({ elements }: Coverage): number {
  return elements.filter(({ isFilled }) => isFilled).length;
}

function section(coverage: Coverage, bench: Workbench): HTMLElement {
  const { name, profile, elements } = coverage;
  const summary = t.coverage.filled(filledCount(coverage), elements.length);
  return element(
    'div',
    { class: 'pg-coverage' },
    element('header', {}, element('h2', {}, name), element('span', {}, summary)),
    element('progress', {
      max: String(elements.length),
      value: String(filledCount(coverage)),
      'aria-label': `${name}: ${summary}`,
    }),
    element('ul', {}, ...elements.map((covered) => item(covered, profile, bench))),
  );
}

/** A filled element leads to its place in the text, an empty one to its description. */
function item(
  { elementId, short, isRequired, isFilled, range }: CoveredElement,
  profile: string,
  bench: Workbench,
): HTMLElement {
  const name = element('code', {}, elementId.slice(elementId.indexOf('.') + 1));
  const href = bench.links.element({ profile, elementId });
  const state = { class: 'pg-tick', role: 'img', 'aria-label': isFilled ? t.coverage.isFilled : t.coverage.isEmpty };
  return element(
    'li',
    { 'data-filled': String(isFilled) },
    element('span', state, isFilled && icon('check')),
    element(
      'div',
      {},
      range ? button('pg-jump', () => bench.editor.reveal(range), name) : href ? newTabLink(href, name) : name,
      isRequired && element('span', { class: 'badge' }, t.coverage.required),
      short && element('p', {}, short),
    ),
  );
}

import { all, targetOf } from './dom.js';

const STEPS = new Map([
  ['ArrowLeft', -1],
  ['ArrowRight', 1],
]);

export function setUpTabs(): void {
  const reveals = all('.tabs').map(enhance);
  const follow = (): void => {
    const target = targetOf(location.hash);
    // The browser cannot scroll to what was hidden when the fragment changed.
    if (target && reveals.filter((reveal) => reveal(target)).length > 0) target.scrollIntoView();
  };
  follow();
  addEventListener('hashchange', follow);
}

/** Turns links to stacked panels into tabs. Returns a function that shows the panel holding an element. */
function enhance(container: HTMLElement): (target: HTMLElement) => boolean {
  const tabs = all<HTMLAnchorElement>(':scope > .tab-bar > .tab-list > a', container);
  const panels = all(':scope > .tab-panel', container);
  // The tab for all panels links to their container.
  const shownBy = (tab: HTMLAnchorElement): HTMLElement[] =>
    panels.filter((panel) => targetOf(tab.hash)?.contains(panel));

  const select = (chosen: HTMLAnchorElement): void => {
    for (const tab of tabs) {
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
    }
    const shown = shownBy(chosen);
    for (const panel of panels) panel.hidden = !shown.includes(panel);
    container.dataset.shown = shown.length > 1 ? 'all' : 'one';
  };
  const choose = (tab: HTMLAnchorElement, event: Event): void => {
    event.preventDefault();
    select(tab);
    tab.focus();
    history.replaceState(null, '', tab.hash);
  };

  tabs.forEach((tab, index) => {
    tab.setAttribute('role', 'tab');
    tab.setAttribute(
      'aria-controls',
      shownBy(tab)
        .map(({ id }) => id)
        .join(' '),
    );
    panels[index]?.setAttribute('role', 'tabpanel');
    panels[index]?.setAttribute('aria-label', tab.textContent.trim());
    tab.addEventListener('click', (event) => event.ctrlKey || event.metaKey || choose(tab, event));
    tab.addEventListener('keydown', (event) => {
      const next = tabForKey(event.key, tabs, index);
      if (next) choose(next, event);
    });
  });
  tabs[0]?.parentElement?.setAttribute('role', 'tablist');
  if (tabs[0]) select(tabs[0]);

  return (target) => {
    const tab =
      tabs.find(({ hash }) => targetOf(hash) === target) ?? tabs[panels.findIndex((panel) => panel.contains(target))];
    if (tab) select(tab);
    return tab !== undefined;
  };
}

function tabForKey(key: string, tabs: HTMLAnchorElement[], index: number): HTMLAnchorElement | undefined {
  if (key === 'Home' || key === 'End') return tabs.at(key === 'Home' ? 0 : -1);
  const step = key === ' ' ? 0 : STEPS.get(key);
  return step === undefined ? undefined : tabs.at((index + step) % tabs.length);
}

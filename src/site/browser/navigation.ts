import { all, onClick, targetOf } from './dom.js';

export function setUpNavigation(): void {
  setUpTheme();
  setUpMenu();
  followHeadings();
  unfoldTarget();
  addEventListener('hashchange', unfoldTarget);
  const [sidebar] = all('.sidebar');
  const [current] = all('.sidebar [aria-current]');
  if (sidebar && current && current.offsetTop > sidebar.clientHeight * 0.8) {
    sidebar.scrollTop = current.offsetTop - sidebar.clientHeight / 2;
  }
}

/** A link to the heading of something folded is a wish to read it. */
function unfoldTarget(): void {
  const folded = targetOf(location.hash)?.closest('summary')?.parentElement;
  if (folded instanceof HTMLDetailsElement) folded.open = true;
}

function setUpTheme(): void {
  const { dataset } = document.documentElement;
  const show = (): void =>
    all('[data-theme-toggle]').forEach((toggle) => (toggle.ariaPressed = String(dataset.theme === 'dark')));
  new MutationObserver(show).observe(document.documentElement, { attributeFilter: ['data-theme'] });
  show();
  onClick('[data-theme-toggle]', () => {
    dataset.theme = dataset.theme === 'dark' ? 'light' : 'dark';
    try {
      localStorage.setItem('igloo-theme', dataset.theme);
    } catch {
      // Storage is blocked: the choice lasts for this page.
    }
  });
}

/** A drop-down closes on Escape, and when the pointer or the focus goes elsewhere. */
function setUpMenu(): void {
  const opened = (): HTMLDetailsElement[] => all<HTMLDetailsElement>('.site-header details[open]');
  for (const type of ['click', 'focusin']) {
    document.addEventListener(type, ({ target }) => {
      for (const menu of opened()) menu.open = menu.contains(target as Node);
    });
  }
  document.addEventListener('keydown', ({ key }) => {
    for (const menu of key === 'Escape' ? opened() : []) {
      menu.open = false;
      menu.querySelector('summary')?.focus();
    }
  });
}

/** Marks, under "On this page", the last heading that has passed the top third of the window. */
function followHeadings(): void {
  const links = all<HTMLAnchorElement>('.outline a');
  if (links.length === 0) return;
  const mark = (): void => {
    const current = links.findLast(({ hash }) => {
      const heading = targetOf(hash);
      return heading?.offsetParent && heading.getBoundingClientRect().top < innerHeight / 3;
    });
    for (const link of links) link.ariaCurrent = link === (current ?? links[0]) ? 'location' : null;
  };
  onClick('.outline :popover-open a', (link) => link.closest<HTMLElement>('[popover]')?.hidePopover());
  addEventListener('scroll', mark, { passive: true });
  mark();
}

const STEPS = new Map([
  ['ArrowLeft', -1],
  ['ArrowRight', 1],
]);

/** The tabs of the results. They leave the URL alone, since its fragment may hold a share link. */
export class Tabs {
  selected = 'problems';
  private readonly tabs: HTMLElement[];
  private readonly listeners: (() => void)[] = [];

  constructor(root: HTMLElement) {
    this.tabs = [...root.querySelectorAll<HTMLElement>('[role="tab"]')];
    this.tabs.forEach((tab, index) => {
      tab.addEventListener('click', () => this.select(tab.dataset.tab ?? ''));
      tab.addEventListener('keydown', ({ key }) => {
        const step = STEPS.get(key);
        const next = step === undefined ? undefined : this.tabs.at((index + step) % this.tabs.length);
        next?.focus();
        next?.click();
      });
    });
  }

  onSelect(listener: () => void): void {
    this.listeners.push(listener);
  }

  select(name: string): void {
    this.selected = name;
    for (const tab of this.tabs) {
      const isSelected = tab.dataset.tab === name;
      tab.ariaSelected = String(isSelected);
      tab.tabIndex = isSelected ? 0 : -1;
      document.getElementById(tab.getAttribute('aria-controls') ?? '')?.toggleAttribute('hidden', !isSelected);
    }
    for (const listener of this.listeners) listener();
  }
}

// The browser script of Filter.astro.

interface Group {
  element: HTMLElement;
  wasOpen: boolean;
  items: { element: HTMLElement; text: string }[];
}

/** While filtering, collapsed groups are opened until this many matches are visible. */
const MOST_REVEALED = 500;

export function attachFilter(container: HTMLElement): void {
  const input = container.querySelector('input');
  const facet = container.querySelector('select');
  const status = container.querySelector('output');
  if (!input || !status) return;
  let groups: Group[] | undefined;
  const update = (): void => {
    groups ??= readGroups(container);
    const words = fold(input.value).split(/\s+/).filter(Boolean);
    const shown = narrow(groups, words, facet?.value ?? '');
    const all = groups.reduce((sum, { items }) => sum + items.length, 0);
    const { matches = '', none = '' } = status.dataset;
    const count = matches.replace('{shown}', String(shown)).replace('{all}', String(all));
    status.value = words.length === 0 && !facet?.value ? '' : shown === 0 ? none : count;
  };
  input.addEventListener('input', update);
  facet?.addEventListener('change', update);
}

/** An item's searchable text includes its group's `data-group` value, such as a file name. */
function readGroups(container: HTMLElement): Group[] {
  return [...container.querySelectorAll<HTMLElement>('[data-group]')].map((group) => ({
    element: group,
    wasOpen: group.hasAttribute('open'),
    items: [...group.querySelectorAll<HTMLElement>('[data-item]')].map((element) => ({
      element,
      text: fold(
        `${group.dataset.group} ${element.closest<HTMLElement>('[data-subgroup]')?.dataset.subgroup ?? ''} ${element.textContent}`,
      ),
    })),
  }));
}

function narrow(groups: Group[], words: string[], facet: string): number {
  const isFiltered = words.length > 0 || facet !== '';
  let shown = 0;
  for (const { element: group, wasOpen, items } of groups) {
    const before = shown;
    for (const { element, text } of items) {
      const isMatch = (facet === '' || element.dataset.item === facet) && words.every((word) => text.includes(word));
      if (element.hidden === isMatch) element.hidden = !isMatch;
      if (isMatch) shown++;
    }
    group.hidden = isFiltered && shown === before;
    if (group instanceof HTMLDetailsElement) group.open = isFiltered ? before < MOST_REVEALED : wasOpen;
  }
  return shown;
}

/** Removes accents and case, for comparing texts. */
function fold(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

// Folding and filtering of the tree tables, and filtering of the Detailed Descriptions.
import { all, countText, onClick } from './dom.js';

type Test = (item: HTMLElement) => boolean;

const LISTS = '.tree > tbody, .elements';

const filters = new WeakMap<Element, Test | undefined>();

export function setUpElements(): void {
  onClick('.tree .fold', (button) => {
    button.ariaExpanded = String(button.ariaExpanded !== 'true');
    const list = button.closest('tbody');
    if (list) refresh(list);
  });
  all('.element-filter').forEach(setUpFilter);
}

function setUpFilter(tools: HTMLElement): void {
  const lists = all(LISTS, tools.closest('.tabs') ?? document);
  const input = tools.querySelector('input');
  const [supported] = all('[data-supported]', tools);
  const [foldAll] = all('[data-fold-all]', tools);
  const [announcer] = all('[aria-live]', tools);

  const apply = (): void => {
    const test = testFor(input?.value ?? '', supported?.ariaPressed === 'true');
    for (const list of lists) {
      filters.set(list, test);
      // What was found must not be left inside a folded row.
      if (test) for (const button of all('.fold', list)) button.ariaExpanded = 'true';
      const count = refresh(list);
      const holder = list.closest<HTMLElement>('.table-scroll, .elements');
      if (holder && announcer) holder.dataset.empty = count === 0 ? countText(announcer, 0) : '';
      if (announcer && !list.closest('[hidden]')) announcer.textContent = test ? countText(announcer, count) : '';
    }
  };
  input?.addEventListener('input', apply);
  supported?.addEventListener('click', () => {
    supported.ariaPressed = String(supported.ariaPressed !== 'true');
    apply();
  });
  foldAll?.addEventListener('click', () => {
    const folded = foldAll.toggleAttribute('data-folded');
    [foldAll.textContent, foldAll.dataset.other] = [foldAll.dataset.other ?? '', foldAll.textContent];
    for (const list of lists) {
      for (const button of all('tr:not(:first-child) .fold', list)) button.ariaExpanded = String(!folded);
      refresh(list);
    }
  });
}

function testFor(query: string, supportedOnly: boolean): Test | undefined {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0 && !supportedOnly) return undefined;
  return (item) => {
    if (supportedOnly && !item.classList.contains('supported')) return false;
    // A description is mostly inherited prose, in which any word occurs.
    const text = item.dataset.elementId
      ? `${item.dataset.elementId} ${item.textContent}`
      : item.firstElementChild?.textContent;
    return words.every((word) => text?.toLowerCase().includes(word));
  };
}

/** Shows the matching rows and their ancestors, except those inside a folded row. Returns the number of matches. */
function refresh(list: Element): number {
  const test = filters.get(list);
  const path: HTMLElement[] = [];
  let count = 0;
  for (const item of all(':scope > *', list)) {
    path.length = Number(item.style.getPropertyValue('--depth'));
    const matches = test?.(item) ?? true;
    item.hidden = true;
    path.push(item);
    if (!matches) continue;
    count++;
    for (const step of path) {
      step.hidden = false;
      if (step.querySelector('.fold')?.ariaExpanded === 'false') break;
    }
  }
  return count;
}

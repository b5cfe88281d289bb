import { all, countText, isFromDisk, onClick, siteUrl } from './dom.js';
import { resultItem, type Found } from './search-result.js';

interface Pagefind {
  options(options: { baseUrl: string; excerptLength: number }): Promise<void>;
  /** Null when a later search has overtaken it. */
  debouncedSearch(query: string, options: object, delay: number): Promise<{ results: Result[] } | null>;
  search(query: string, options: object): Promise<{ results: Result[] }>;
}

interface Result {
  id: string;
  data(): Promise<Found>;
}

const PAGE_SIZE = 8;
const DEBOUNCE_MS = 120;

let pagefind: Promise<Pagefind> | undefined;

async function loadPagefind(): Promise<Pagefind> {
  const loaded = (await import(siteUrl('pagefind/pagefind.js'))) as Pagefind;
  await loaded.options({ baseUrl: new URL(siteUrl('./')).pathname, excerptLength: 20 });
  return loaded;
}

/** The matching pages, best first, with examples last: a profile's many examples would otherwise bury the profile. */
async function rankedResults(query: string): Promise<Result[] | undefined> {
  const index = await (pagefind ??= loadPagefind());
  const answer = await index.debouncedSearch(query, {}, DEBOUNCE_MS);
  if (!answer) return undefined;
  const { results } = await index.search(query, { filters: { role: 'example' } });
  const examples = new Set(results.map(({ id }) => id));
  return answer.results.toSorted((a, b) => Number(examples.has(a.id)) - Number(examples.has(b.id)));
}

export function setUpSearch(): void {
  const [dialog] = all<HTMLDialogElement>('dialog.search');
  const input = dialog?.querySelector('input');
  if (!dialog || !input) return;
  const open = (): void => {
    if (!dialog.open) dialog.showModal();
    input.select();
  };
  onClick('[data-open-search]', open);
  document.addEventListener('keydown', (event) => {
    if (event.defaultPrevented || !isShortcut(event)) return;
    event.preventDefault();
    open();
  });
  // A click on the backdrop has the dialog itself as its target.
  dialog.addEventListener('click', ({ target }) => {
    if (target === dialog || (target as Element).closest('a, [data-close]')) dialog.close();
  });
  dialog.addEventListener('keydown', (event) => moveFocus(event, [input, ...all('a', dialog)]));
  if (!isFromDisk()) showResults(dialog, input);
}

function isShortcut({ key, ctrlKey, metaKey, target }: KeyboardEvent): boolean {
  if (ctrlKey || metaKey) return key.toLowerCase() === 'k';
  return key === '/' && !(target as Element).closest('input, textarea, select, [contenteditable], [role="textbox"]');
}

function moveFocus(event: KeyboardEvent, stops: HTMLElement[]): void {
  const index = stops.indexOf(event.target as HTMLElement);
  if (event.key === 'Enter' && index === 0) stops[1]?.click();
  else if (event.key === 'ArrowDown') stops[(index + 1) % stops.length]?.focus();
  else if (event.key === 'ArrowUp') stops.at(index - 1)?.focus();
  else return;
  event.preventDefault();
}

function showResults(dialog: HTMLElement, input: HTMLInputElement): void {
  const [list, announcer, more] = ['ol', '[aria-live]', '[data-more]'].map((selector) => all(selector, dialog)[0]);
  if (!list || !announcer || !more) return;
  let results: Result[] = [];

  const show = async (count: number): Promise<void> => {
    const current = results;
    const found = await Promise.all(current.slice(0, count).map((result) => result.data()));
    if (current !== results) return;
    list.replaceChildren(...found.map(resultItem));
    announcer.textContent = input.value.trim() ? countText(announcer, results.length) : '';
    more.hidden = count >= results.length;
  };
  const search = async (): Promise<void> => {
    const query = input.value.trim();
    const ranked = await rankedResults(query);
    if (!ranked || query !== input.value.trim()) return;
    results = ranked;
    await show(PAGE_SIZE);
  };
  const fail = (): void => {
    pagefind = undefined;
    announcer.textContent = announcer.dataset.failed ?? '';
  };

  input.addEventListener('input', () => void search().catch(fail));
  more.addEventListener('click', () => {
    const shown = list.children.length;
    show(shown + PAGE_SIZE).then(() => list.children[shown]?.querySelector('a')?.focus(), fail);
  });
}

import { part } from '../browser/dom.js';
import { toShared, type Shared } from '../share-link.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** Several guides, even several sites, can share an origin. */
const KEY = `igloo-draft:${new URL('.', location.href).pathname}`;

/** The text that the reader asked to keep. Storage may be switched off, and then there is none. */
export function readDraft(): Shared | undefined {
  try {
    return toShared(JSON.parse(localStorage.getItem(KEY) ?? 'null'));
  } catch {
    return undefined;
  }
}

/**
 * Stores the text only while the box is ticked. Otherwise, asks before the reader's own text is lost with the page.
 * The box is ticked only in a tab that shows the kept text, so no other text takes its place unasked.
 */
export function mountDraft(bench: Workbench, isOpen: boolean): void {
  const keep = part<HTMLInputElement>(bench.root, 'keep');
  const restore = part(bench.root, 'restore');
  const present = (): string =>
    JSON.stringify({
      text: bench.editor.text,
      profile: bench.profile,
      definitions: bench.additions.current.text || undefined,
    });
  // Definitions that came in a link are not lost with the page, since the link can be opened again.
  let linked = bench.additions.current.text;
  bench.additions.onRestore((text) => (linked = text));
  const hasOwnWork = (): boolean => bench.hasOwnText || bench.additions.current.text !== linked;
  let stored = isOpen ? present() : undefined;
  const tick = (isTicked: boolean): void => {
    keep.checked = isTicked;
    restore.hidden = isTicked || readDraft() === undefined;
  };
  const stop = (reason: string): void => {
    if (keep.checked) bench.notices.show({ text: reason, grade: 'warning' });
    tick(false);
  };
  const store = (draft: string | undefined): void => {
    stored = draft;
    if (writeDraft(draft)) tick(keep.checked);
    else stop(t.notKept);
  };
  // Merely opening an example or someone's link leaves the draft as it is.
  const storeChanges = (): void => {
    const draft = keep.checked && hasOwnWork() ? present() : stored;
    if (draft !== stored) store(draft);
  };

  tick(isOpen);
  keep.addEventListener('change', () => store(keep.checked ? present() : undefined));
  restore.addEventListener('click', () => {
    const draft = readDraft();
    if (draft) bench.replace({ ...draft, notice: { text: t.restored } });
    stored = draft && present();
    tick(draft !== undefined);
    keep.focus();
  });
  addEventListener('storage', ({ key }) => (key === KEY || key === null) && stop(t.keptElsewhere));
  bench.on('checked', storeChanges);
  bench.on('failed', storeChanges);
  addEventListener('beforeunload', (event) => {
    storeChanges();
    if (!keep.checked && hasOwnWork()) event.preventDefault();
  });
}

/** False if the browser refuses. */
function writeDraft(draft: string | undefined): boolean {
  try {
    if (draft === undefined) localStorage.removeItem(KEY);
    else localStorage.setItem(KEY, draft);
    return true;
  } catch {
    return false;
  }
}

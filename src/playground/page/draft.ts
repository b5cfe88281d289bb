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

/** Stores the text only while the box is ticked. Otherwise, asks before the reader's own text is lost with the page. */
export function mountDraft(bench: Workbench): void {
  const keep = part<HTMLInputElement>(bench.root, 'keep');
  keep.checked = readDraft() !== undefined;
  const store = (): void => {
    try {
      if (keep.checked) localStorage.setItem(KEY, JSON.stringify({ text: bench.editor.text, profile: bench.profile }));
      else localStorage.removeItem(KEY);
    } catch {
      keep.checked = false;
      bench.notices.show({ text: t.notKept, grade: 'warning' });
    }
  };
  // Merely opening an example or someone's link leaves the draft as it is.
  const storeChanges = (): void => {
    if (keep.checked && bench.hasOwnText) store();
  };
  keep.addEventListener('change', store);
  bench.on('checked', storeChanges);
  addEventListener('beforeunload', (event) => {
    storeChanges();
    if (!keep.checked && bench.hasOwnText) event.preventDefault();
  });
}

import { resourceTypeIn } from '../file-kinds.js';
import { part } from '../browser/dom.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** A pasted resource replaces an untouched example wherever the focus is, and any text if the focus is outside the editor. */
export function mountPaste(bench: Workbench): void {
  const host = part(bench.root, 'editor');
  const onPaste = (event: ClipboardEvent): void => {
    const { target } = event;
    const text = event.clipboardData?.getData('text/plain') ?? '';
    const field =
      target instanceof Element && target.matches('textarea, input:not([type="checkbox"])') ? target : undefined;
    const isInEditor = field !== undefined && host.contains(field) && field.matches('.inputarea');
    if (text.trim() === '' || (field && !isInEditor) || document.querySelector('dialog[open]')) return;
    const isWhole = resourceTypeIn(text) !== undefined && !/^\s*"/.test(text);
    if (isInEditor && (!isWhole || bench.hasOwnText || bench.editor.hasLinesSelected)) return;
    event.preventDefault();
    event.stopPropagation();
    if (isWhole || !bench.hasOwnText) takePaste(bench, text);
    else bench.notices.show({ text: t.pasteWhere });
  };
  document.addEventListener('paste', onPaste, { capture: true });
}

/** Puts pasted text in the place of all that the editor holds. */
export function takePaste(bench: Workbench, text: string): void {
  const notice = bench.editor.text.trim() === '' ? undefined : { text: t.pasted };
  bench.replace({ text, profile: bench.readersProfile, notice });
  bench.editor.focusAtEnd();
}

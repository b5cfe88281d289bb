import { mentionsResource } from '../../language/resource-type.js';
import { part } from '../browser/dom.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** A pasted resource replaces an untouched example wherever the focus is, and any text if the focus is outside the editor. */
export function mountPaste(bench: Workbench): void {
  const host = part(bench.root, 'editor');
  const onPaste = (event: Event, text = ''): void => {
    const { target } = event;
    const field =
      target instanceof Element && target.matches('textarea, input:not([type="checkbox"])') ? target : undefined;
    const isInEditor = field !== undefined && host.contains(field) && field.matches('.inputarea');
    if (text.trim() === '' || (field && !isInEditor) || document.querySelector('dialog[open]')) return;
    const isWhole = mentionsResource(text) && !/^\s*"/.test(text);
    if (isInEditor && (!isWhole || bench.hasOwnText || bench.editor.hasLinesSelected)) return;
    event.preventDefault();
    event.stopPropagation();
    if (isWhole || !bench.hasOwnText) takePaste(bench, text);
    else bench.notices.show({ text: t.pasteWhere });
  };
  const first = { capture: true };
  document.addEventListener('paste', (event) => onPaste(event, event.clipboardData?.getData('text/plain')), first);
  // The clipboard of a phone's keyboard inserts its text without a paste event.
  host.addEventListener(
    'beforeinput',
    (event) => event.inputType === 'insertText' && onPaste(event, event.data ?? ''),
    first,
  );
}

/** Puts pasted text in the place of all that the editor holds. */
export function takePaste(bench: Workbench, text: string): void {
  const notice = bench.editor.text.trim() === '' ? undefined : { text: t.pasted };
  bench.replace({ text, profile: bench.readersProfile, notice });
  bench.editor.focusAtEnd();
}

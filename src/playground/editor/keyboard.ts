import { KeyCode, type editor } from './monaco.js';

const MODIFIERS = [KeyCode.Shift, KeyCode.Ctrl, KeyCode.Alt, KeyCode.Meta];

/**
 * Keeps the editor from trapping the keyboard. Tab indents only once the reader has clicked or typed in it;
 * on the way through, and after an Escape that has no list of suggestions to close, Tab moves on.
 */
export function releaseTabKey(view: editor.IStandaloneCodeEditor): void {
  const tabMovesFocus = (tabFocusMode: boolean): void => view.updateOptions({ tabFocusMode });
  tabMovesFocus(true);
  view.onDidBlurEditorText(() => tabMovesFocus(true));
  view.onMouseDown(() => tabMovesFocus(false));
  view.onKeyDown(({ keyCode }) => {
    if (keyCode !== KeyCode.Tab && !MODIFIERS.includes(keyCode))
      tabMovesFocus(keyCode === KeyCode.Escape && !isSuggesting(view));
  });
}

export function isSuggesting(view: editor.IStandaloneCodeEditor): boolean {
  return view.getContainerDomNode().querySelector('.suggest-widget.visible') !== null;
}

/**
 * Dictation and the clipboards of phones' keyboards insert many characters in one go. Monaco would take them as typed,
 * and add its own closing brackets and indentation.
 */
export function pasteInsertedText(view: editor.IStandaloneCodeEditor): void {
  view.getContainerDomNode().addEventListener('beforeinput', (event) => {
    const { inputType, data: text } = event;
    if (inputType !== 'insertText' || !text || text.length < 2 || !view.hasTextFocus()) return;
    event.preventDefault();
    view.trigger('keyboard', 'paste', { text });
  });
}

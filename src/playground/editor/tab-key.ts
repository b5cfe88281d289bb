import { KeyCode, type editor } from './monaco.js';

const MODIFIERS = [KeyCode.Shift, KeyCode.Ctrl, KeyCode.Alt, KeyCode.Meta];

/**
 * Keeps the editor from trapping the keyboard. Tab indents only once the reader has clicked or typed in it;
 * on the way through, and after Escape, Tab moves on.
 */
export function releaseTabKey(view: editor.IStandaloneCodeEditor): void {
  const tabMovesFocus = (tabFocusMode: boolean): void => view.updateOptions({ tabFocusMode });
  tabMovesFocus(true);
  view.onDidBlurEditorText(() => tabMovesFocus(true));
  view.onMouseDown(() => tabMovesFocus(false));
  view.onKeyDown(({ keyCode }) => {
    if (keyCode !== KeyCode.Tab && !MODIFIERS.includes(keyCode)) tabMovesFocus(keyCode === KeyCode.Escape);
  });
}

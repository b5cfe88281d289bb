import { onClick } from './dom.js';

/** Loads an inline playground's frame when the reader asks for it. */
export function setUpInlinePlaygrounds(): void {
  onClick('.inline-playground button', (button) => {
    const box = button.closest('.inline-playground');
    box?.append(box.querySelector('template')?.content ?? '');
    box?.querySelector('iframe')?.focus();
    button.remove();
  });
}

import { button, element, fill, icon, withCode } from '../browser/dom.js';
import { gradeMark, type Grade } from '../browser/issues.js';
import { t } from './text.js';

export interface Notice {
  /** With names in backticks. */
  text: string;
  grade?: Grade;
  action?: { label: string; run(): void };
}

/** The line under the editor that says what just happened. It is a live region, and holds one notice at a time. */
export class Notices {
  constructor(
    private readonly region: HTMLElement,
    private readonly nextInOrder: HTMLElement,
  ) {}

  show({ text, grade = 'information', action }: Notice): void {
    const dismiss = button('pg-dismiss', () => this.clear(), icon('close'));
    dismiss.setAttribute('aria-label', t.dismiss);
    const content = [
      gradeMark(grade),
      element('p', {}, ...withCode(text)),
      action && button('button small', action.run, action.label),
    ];
    this.clear();
    fill(this.region, element('div', { class: `pg-notice ${grade}` }, ...content, dismiss));
  }

  clear(): void {
    if (this.region.contains(document.activeElement)) this.nextInOrder.focus({ preventScroll: true });
    fill(this.region);
  }
}

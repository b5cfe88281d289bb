import { button, element, fill, icon, withCode } from '../browser/dom.js';
import { gradeMark, type Grade } from '../browser/issues.js';
import { t } from './text.js';

export interface Notice {
  /** With names in backticks. */
  text: string;
  grade?: Grade;
  action?: { label: string; run(): void };
}

/** The line under the editor that says what just happened. It is a live region. */
export class Notices {
  constructor(
    private readonly region: HTMLElement,
    private readonly nextInOrder: HTMLElement,
  ) {}

  show(notice: Notice): void {
    this.clear();
    this.add(notice);
  }

  /** Shows a notice below the present one, unless it is there already. */
  add({ text, grade = 'information', action }: Notice): void {
    if (this.region.textContent.includes(text)) return;
    const dismiss = button('pg-dismiss', () => this.clear(), icon('close'));
    dismiss.setAttribute('aria-label', t.dismiss);
    const content = [
      gradeMark(grade),
      element('p', {}, ...withCode(text)),
      action && button('button small', action.run, action.label),
    ];
    this.region.append(element('div', { class: `pg-notice ${grade}` }, ...content, dismiss));
  }

  clear(): void {
    if (this.region.contains(document.activeElement)) this.nextInOrder.focus({ preventScroll: true });
    fill(this.region);
  }
}

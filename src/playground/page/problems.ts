import type { Issue } from '../../issues/issue.js';
import { button, element, fill, icon, newTabLink, part, withCode, type Child } from '../browser/dom.js';
import { countOf, gradeMark, gradeOf, GRADES, isUnchecked } from '../browser/issues.js';
import type { CheckResult } from '../check-result.js';
import { t } from './text.js';
import { isEmpty } from './verdict.js';
import type { Workbench } from './workbench.js';

const PAGE = 50;
const FIRST_FIXES = 2;

/** The problem list: errors first, each leading to its place in the text, its rule and its fixes. */
export class Problems {
  private readonly hidden = new Set<string>();
  private shown = PAGE;
  private diagnosis?: CheckResult;

  constructor(private readonly bench: Workbench) {}

  mount(): void {
    const update = (diagnosis?: CheckResult): void => {
      this.diagnosis = diagnosis && !isEmpty(diagnosis) ? diagnosis : undefined;
      this.shown = PAGE;
      this.render();
    };
    this.bench.on('checked', update);
    this.bench.on('failed', () => update());
    for (const grade of GRADES) {
      const filter = part(this.bench.root, `filter-${grade}`);
      filter.addEventListener('click', () => {
        if (!this.hidden.delete(grade)) this.hidden.add(grade);
        filter.setAttribute('aria-pressed', String(!this.hidden.has(grade)));
        this.render();
      });
    }
  }

  private render(): void {
    const { root } = this.bench;
    const issues = this.diagnosis?.issues ?? [];
    const problems = issues.filter((issue) => !isUnchecked(issue));
    const unchecked = issues.filter(isUnchecked);
    for (const grade of GRADES) fill(part(root, `count-${grade}`), String(countOf(problems, grade)));
    fill(part(root, 'problems-count'), problems.length > 0 && String(problems.length));
    const visible = GRADES.flatMap((grade) =>
      this.hidden.has(grade) ? [] : problems.filter((each) => gradeOf(each) === grade),
    );
    const nothing = element('p', { class: 'pg-hint' }, problems.length > 0 ? t.problems.filtered : t.problems.none);
    fill(part(root, 'problems'), this.diagnosis && (visible.length > 0 ? this.list(visible, 'problems') : nothing));
    fill(part(root, 'unchecked'), this.list(unchecked, 'unchecked'));
    part(root, 'unchecked-section').hidden = unchecked.length === 0;
  }

  private list(issues: Issue[], within: string): HTMLElement {
    const items = issues.slice(0, this.shown).map((issue) => this.item(issue));
    const showMore = (): void => {
      this.shown += 4 * PAGE;
      this.render();
      part(this.bench.root, within).querySelectorAll<HTMLElement>('.pg-message')[items.length]?.focus();
    };
    const left = issues.length - items.length;
    const more = left > 0 && element('li', {}, button('button small', showMore, t.problems.more(left)));
    return element('ul', { class: 'pg-issues' }, ...items, more);
  }

  private item(issue: Issue): HTMLElement {
    const { editor, links } = this.bench;
    const { range, path, rule } = issue;
    const message = button(
      'pg-message',
      () => editor.reveal(range ?? { start: 0, end: 0 }),
      ...withCode(issue.message),
    );
    message.lang = 'en';
    const position = range && editor.position(range.start);
    const href = this.diagnosis && links.rule(issue, this.diagnosis);
    const facts = [
      position && element('span', {}, t.place(position.line, position.column)),
      path !== '' && element('code', {}, path),
      href
        ? newTabLink(href, element('span', { class: 'visually-hidden' }, `${t.problems.rule} `), rule, icon('external'))
        : element('span', {}, rule),
    ];
    const mark = isUnchecked(issue) ? element('span', { class: 'pg-mark' }, icon('info')) : gradeMark(gradeOf(issue));
    const details = element('div', {}, message, element('p', { class: 'pg-facts' }, ...facts), this.fixes(issue));
    return element('li', { 'data-rule': rule, 'data-severity': issue.severity, 'data-path': path }, mark, details);
  }

  private fixes(issue: Issue): Child {
    const titles = this.diagnosis?.fixTitles[this.diagnosis.issues.indexOf(issue)] ?? [];
    const buttons = titles.map((title) => {
      const label = element('span', { lang: 'en' }, ...withCode(title));
      return button('pg-fix', () => this.applyFix(issue, title), icon('bolt'), label);
    });
    const others = buttons.length > FIRST_FIXES + 1 ? buttons.splice(FIRST_FIXES) : [];
    const showOthers = (): void => {
      more.replaceWith(...others);
      others[0]?.focus();
    };
    const more = button('pg-fix', showOthers, t.problems.moreFixes(others.length));
    return buttons.length > 0 && element('div', { class: 'pg-fixes' }, ...buttons, others.length > 0 && more);
  }

  private async applyFix(issue: Issue, title: string): Promise<void> {
    const { editor, notices } = this.bench;
    const repair = (await this.bench.repairs(issue)).find((each) => each.title === title);
    if (!repair) return notices.show({ text: t.problems.noFix, grade: 'warning' });
    editor.applyEdits(repair.edits);
    const first = repair.edits.reduce((earliest, edit) => (edit.start < earliest.start ? edit : earliest));
    const blank = first.text.indexOf('""');
    const cursor = first.start + (blank < 0 ? first.text.length : blank + 1);
    editor.reveal({ start: cursor, end: cursor });
  }
}

import type { Issue } from '../../issues/issue.js';
import { INVARIANT } from '../../issues/rules/invariants.js';
import { causeOf } from '../../report/causes.js';
import { button, element, fill, part } from '../browser/dom.js';
import { countOf, gradeOf, GRADES, isMatchingNote, isUnchecked } from '../browser/issues.js';
import type { CheckResult } from '../check-result.js';
import { EntryTable } from './entries.js';
import { problemRow } from './problem-row.js';
import { t } from './text.js';
import { isEmpty } from './verdict.js';
import type { Workbench } from './workbench.js';

const PAGE = 50;

/** The problem list: errors first, and one row for all the repeats of a problem. */
export class Problems {
  private readonly hidden = new Set<string>();
  /** The names of the folds that the reader has opened, which stay open as the text changes. */
  private readonly opened = new Set<string>();
  private readonly entries: EntryTable;
  private diagnosis?: CheckResult;

  constructor(private readonly bench: Workbench) {
    this.entries = new EntryTable(bench, () => this.render());
  }

  mount(): void {
    const update = (diagnosis?: CheckResult): void => {
      this.diagnosis = diagnosis && !isEmpty(diagnosis) ? diagnosis : undefined;
      this.entries.update(diagnosis?.entries ?? []);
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
    const issues = this.entries.chosen?.issues ?? this.diagnosis?.issues ?? [];
    const problems = issues.filter((issue) => !isUnchecked(issue) && !isMatchingNote(issue));
    for (const grade of GRADES) fill(part(root, `count-${grade}`), String(countOf(problems, grade)));
    fill(part(root, 'problems-count'), problems.length > 0 && String(problems.length));
    const visible = GRADES.flatMap((grade) =>
      this.hidden.has(grade) ? [] : problems.filter((each) => gradeOf(each) === grade),
    );
    const isAdvice = (issue: Issue): boolean => issue.rule === INVARIANT.bestPractice.id && gradeOf(issue) !== 'error';
    const [advice, others] = [visible.filter(isAdvice), visible.filter((issue) => !isAdvice(issue))];
    const hint = visible.length < problems.length ? t.problems.filtered : t.problems.none;
    const list = others.length > 0 ? this.groups(others) : element('p', { class: 'pg-hint' }, hint);
    fill(part(root, 'problems'), this.diagnosis && list);

    // What makes the verdict incomplete comes first.
    const unchecked = issues.filter(isUnchecked).sort((a, b) => Number(!a.undecided) - Number(!b.undecided));
    fill(part(root, 'unchecked'), this.groups(unchecked));
    part(root, 'unchecked-section').hidden = unchecked.length === 0;

    const matches = issues.filter(isMatchingNote);
    fill(
      part(root, 'folded'),
      advice.length > 0 && this.fold('advice', t.problems.advice(advice.length), () => this.groups(advice)),
      matches.length > 0 && this.fold('matches', t.problems.matches, () => this.rows(matches)),
    );
  }

  private groups(issues: Issue[]): HTMLElement {
    const byCause = new Map<string, Issue[]>();
    for (const issue of issues) {
      const cause = causeOf(issue);
      if (!byCause.get(cause)?.push(issue)) byCause.set(cause, [issue]);
    }
    return paged([...byCause], ([cause, [first, ...repeats]]) => {
      const more = repeats.length > 0 && this.fold(cause, t.problems.repeats(repeats.length), () => this.rows(repeats));
      return problemRow(first as Issue, this.bench, this.diagnosis, more);
    });
  }

  private rows(issues: Issue[]): HTMLElement {
    return paged(issues, (issue) => problemRow(issue, this.bench, this.diagnosis));
  }

  /** Its content is made only once it is opened. */
  private fold(name: string, summary: string, content: () => HTMLElement): HTMLElement {
    const isOpen = this.opened.has(name);
    const details = element(
      'details',
      { class: 'pg-fold', open: isOpen },
      element('summary', {}, summary),
      isOpen && content(),
    );
    details.addEventListener('toggle', () => {
      if (!details.open) return void this.opened.delete(name);
      this.opened.add(name);
      if (details.childElementCount === 1) details.append(content());
    });
    return details;
  }
}

/** A list that shows its first items, and more of them on request. */
function paged<Item>(items: Item[], rowOf: (item: Item) => HTMLElement): HTMLElement {
  const list = element('ul', { class: 'pg-issues' });
  const show = (from: number, to: number): HTMLElement | undefined => {
    const rows = items.slice(from, to).map(rowOf);
    const showMore = (): void => {
      more.remove();
      show(to, to + 4 * PAGE)
        ?.querySelector('button')
        ?.focus();
    };
    const more = element('li', {}, button('button small', showMore, t.problems.more(items.length - to)));
    list.append(...rows, ...(items.length > to ? [more] : []));
    return rows[0];
  };
  show(0, PAGE);
  return list;
}

import type { Issue } from '../../issues/issue.js';
import { button, element, icon, newTabLink, withCode, type Child } from '../browser/dom.js';
import { gradeMark, gradeOf, isUnchecked, messageForReader } from '../browser/issues.js';
import type { CheckResult } from '../check-result.js';
import type { TextEditor } from '../editor/editor.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

const FIRST_FIXES = 2;

/** A problem of the instance, which leads to its place in the text, its rule and its fixes. */
export function problemRow(
  issue: Issue,
  bench: Workbench,
  diagnosis: CheckResult | undefined,
  more?: Child,
): HTMLElement {
  const href = diagnosis && bench.links.rule(issue, diagnosis);
  const titles = diagnosis?.fixTitles[diagnosis.issues.indexOf(issue)] ?? [];
  return issueRow(issue, bench.editor, href, fixButtons(issue, titles, bench), more);
}

/** An issue about the text of any editor. `href` is where its rule is described. */
export function issueRow(issue: Issue, editor: TextEditor, href?: string, ...below: Child[]): HTMLElement {
  const { range, path, rule } = issue;
  const message = button(
    'pg-message',
    () => editor.reveal(range ?? { start: 0, end: 0 }),
    ...withCode(messageForReader(issue)),
  );
  message.lang = 'en';
  const position = range && editor.position(range.start);
  const facts = [
    position && element('span', {}, t.place(position.line, position.column)),
    path !== '' && element('code', {}, path),
    href
      ? newTabLink(href, element('span', { class: 'visually-hidden' }, `${t.problems.rule} `), rule, icon('external'))
      : element('span', {}, rule),
  ];
  const mark = isUnchecked(issue)
    ? element('span', { class: `pg-mark ${issue.undecided ? 'warning' : ''}` }, icon('info'))
    : gradeMark(gradeOf(issue));
  const details = element('div', {}, message, element('p', { class: 'pg-facts' }, ...facts), ...below);
  return element('li', { 'data-rule': rule, 'data-severity': issue.severity, 'data-path': path }, mark, details);
}

function fixButtons(issue: Issue, titles: string[], bench: Workbench): Child {
  const buttons = titles.map((title) => {
    const label = element('span', { lang: 'en' }, ...withCode(title));
    return button('pg-fix', () => applyFix(issue, title, bench), icon('bolt'), label);
  });
  const others = buttons.length > FIRST_FIXES + 1 ? buttons.splice(FIRST_FIXES) : [];
  const showOthers = (): void => {
    more.replaceWith(...others);
    others[0]?.focus();
  };
  const more = button('pg-fix', showOthers, t.problems.moreFixes(others.length));
  return buttons.length > 0 && element('div', { class: 'pg-fixes' }, ...buttons, others.length > 0 && more);
}

async function applyFix(issue: Issue, title: string, bench: Workbench): Promise<void> {
  const repair = (await bench.repairs(issue)).find((each) => each.title === title);
  if (repair) bench.editor.applyRepair(repair.edits);
  else bench.notices.show({ text: t.problems.noFix, grade: 'warning' });
}

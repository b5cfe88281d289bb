import type { Issue } from '../../issues/issue.js';
import { button, element, fill, icon, part, withCode } from '../browser/dom.js';
import { gradeMark, GRADES, gradeOf, isUnchecked, remark } from '../browser/issues.js';
import type { TextEditor } from '../editor/editor.js';
import type { AdditionsResult } from '../worker/own/add-definitions.js';
import type { AddedFile } from '../worker/own/added-files.js';
import type { AdditionsOutcome } from './additions.js';
import { elementTable } from './element-table.js';
import { issueRow } from './problem-row.js';
import { NO_MATCHING } from '../links.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

const MOST_ISSUES = 50;

/** The second editor, for the reader's own FSH or StructureDefinition, with its problems, its elements and the added files. */
export class DefinitionsPane {
  readonly pane: HTMLElement;
  private editor?: TextEditor;
  /** The profiles that the text had at its last change. Undefined while a link's own choice of profile is to stand. */
  private known: string[] | undefined = [];
  private resourceType?: string;
  private applied?: string;

  constructor(
    private readonly bench: Workbench,
    private readonly createEditor: (host: HTMLElement, text: string) => TextEditor,
  ) {
    const { root, additions } = bench;
    this.pane = part(root, 'definitions');
    part(root, 'toggle-definitions').addEventListener('click', () =>
      this.pane.hidden ? this.open().focusAtEnd() : this.setShown(false),
    );
    part(root, 'derive').addEventListener('click', () => this.derive());
    part(root, 'all-elements').addEventListener('change', () => this.showElements());
    bench.on('checked', ({ resourceType, profiles }) => {
      this.resourceType = resourceType ?? this.resourceType;
      this.applied = profiles.find(({ url }) => !this.known?.includes(url))?.url;
    });
    additions.onOutcome((outcome) => this.show(outcome));
    additions.onRestore((text) => {
      this.known = undefined;
      const editor = this.open();
      if (!editor.holds(text)) editor.replaceText(text);
    });
  }

  /** Shows the pane. Its editor is made the first time. */
  open(): TextEditor {
    const { additions } = this.bench;
    this.setShown(true);
    if (this.editor) return this.editor;
    const editor = (this.editor = this.createEditor(part(this.pane, 'definitions-editor'), additions.current.text));
    editor.setLanguage('fsh');
    editor.onChange(() => additions.setText(editor.text));
    return editor;
  }

  private setShown(isShown: boolean): void {
    this.pane.hidden = !isShown;
    part(this.bench.root, 'toggle-definitions').ariaExpanded = String(isShown);
  }

  /** Adds the head of a profile whose parent is the one that applies to the instance. */
  private derive(): void {
    const editor = this.open();
    const { profile, setup } = this.bench;
    const isOwn = profile === NO_MATCHING || this.known?.includes(profile ?? '');
    const parent =
      (isOwn ? undefined : profile) ?? this.applied ?? this.resourceType ?? setup.profiles[0]?.url ?? 'Patient';
    const type = setup.profiles.find(({ url }) => url === parent)?.type ?? this.resourceType ?? 'Profile';
    const before = /^\s*[{[<]/.test(editor.text) ? '' : editor.text.trim();
    const count = before.match(/^Profile:/gm)?.length;
    const head = `Profile: My${type.replace(/\W/g, '')}${count ? count + 1 : ''}\nParent: ${parent}\n// ${t.definitions.ruleHint}\n`;
    editor.replaceText(before ? `${before}\n\n${head}` : head);
    editor.focusAtEnd();
  }

  private show(outcome: AdditionsOutcome): void {
    const { pane, editor } = this;
    if ('failure' in outcome) {
      editor?.underline([]);
      return fill(part(pane, 'definitions-problems'), remark('error', outcome.failure));
    }
    const { format = 'fsh', issues, profiles, files } = outcome;
    editor?.setLanguage(format);
    editor?.underline(issues);
    const rank = (issue: Issue): number => GRADES.indexOf(gradeOf(issue)) + Number(isUnchecked(issue));
    const listed = issues.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_ISSUES);
    const rows = editor ? listed.map((issue) => issueRow(issue, editor)) : [];
    fill(part(pane, 'definitions-problems'), rows.length > 0 && element('ul', { class: 'pg-issues' }, ...rows));
    fill(part(pane, 'added-files'), ...files.map((file) => this.fileRow(file)));
    part(pane, 'definitions-hint').hidden = outcome.format !== undefined;
    const count = profiles.length + files.filter(({ refusal }) => !refusal).length;
    fill(part(this.bench.root, 'definitions-count'), count > 0 && String(count));
    this.showElements();
    this.followProfiles(outcome);
  }

  private showElements(): void {
    const { profiles } = this.bench.additions.result;
    const showsAll = part<HTMLInputElement>(this.pane, 'all-elements').checked;
    part(this.pane, 'elements-section').hidden = profiles.length === 0;
    fill(part(this.pane, 'elements'), ...profiles.map((profile) => elementTable(profile, showsAll)));
  }

  /** Chooses a profile as soon as the reader has written it, if it fits the instance, and drops one that is gone. */
  private followProfiles({ profiles }: AdditionsResult): void {
    const { bench, known } = this;
    const urls = (this.known = profiles.map(({ url }) => url));
    if (!known) return;
    const isEmpty = bench.editor.text.trim() === '';
    const fresh = profiles.findLast(
      ({ url, type }) => !known.includes(url) && (type === this.resourceType || (isEmpty && type !== 'Extension')),
    );
    if (fresh) bench.profile = fresh.url;
    else if (bench.profile && known.includes(bench.profile) && !urls.includes(bench.profile)) bench.profile = undefined;
  }

  private fileRow({ id, name, count, refusal, warnings }: AddedFile): HTMLElement {
    const remove = (): void => {
      this.bench.additions.removeFile(id);
      part(this.pane, 'add-files').focus();
    };
    const dismiss = button('pg-dismiss', remove, icon('close'));
    dismiss.ariaLabel = t.definitions.remove(name);
    const words = refusal ?? [t.definitions.added(name, count), ...warnings].join(' ');
    const mark =
      refusal || warnings.length > 0
        ? gradeMark(refusal ? 'error' : 'warning')
        : element('span', { class: 'pg-mark' }, icon('package'));
    return element('li', {}, mark, element('p', {}, ...withCode(words)), dismiss);
  }
}

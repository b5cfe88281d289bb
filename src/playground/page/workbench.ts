import type { Format, Repair } from '../../formats/document.js';
import type { Diagnosis, LanguageOptions, Rewrite } from '../../language/types.js';
import type { Issue } from '../../validator/issue.js';
import { part } from '../browser/dom.js';
import { describeFailure, type WorkerClient } from '../browser/worker-client.js';
import type { InstanceEditor } from '../editor/editor.js';
import type { Setup } from '../setup.js';
import type { Verdict } from '../verdict.js';
import { GuideLinks } from './guide-links.js';
import { Notices, type Notice } from './notices.js';
import { t } from './text.js';

const DEBOUNCE_MS = 120;

/** The User Timing measure from asking for a verdict to showing it. */
const MEASURE = 'igloo:verdict';

interface Events {
  /** The text or the profile changed, so the verdict is out of date. */
  changed: undefined;
  checked: Verdict;
  failed: string;
}

/** Text that takes the place of what is in the editor. */
export interface Replacement {
  text: string;
  profile?: string;
  /** It came from the guide or a link, so nothing of the reader's is lost when it is replaced in turn. */
  isBorrowed?: boolean;
  notice?: Notice;
}

/** The text, the chosen profile and their verdict. Panels and tools work through this and know nothing of one another. */
export class Workbench {
  readonly links: GuideLinks;
  readonly notices: Notices;
  /** Of the present text and profile; undefined while a check is due. */
  diagnosis?: Diagnosis;
  format: Format = 'json';
  private chosen?: string;
  private borrowedText = '';
  private revision = 0;
  private debounce?: ReturnType<typeof setTimeout>;
  private readonly listeners: { [Name in keyof Events]: ((event: Events[Name]) => void)[] } = {
    changed: [],
    checked: [],
    failed: [],
  };

  constructor(
    readonly root: HTMLElement,
    readonly setup: Setup,
    readonly editor: InstanceEditor,
    private readonly client: WorkerClient,
  ) {
    this.links = new GuideLinks(setup.pages);
    this.notices = new Notices(part(root, 'notices'), part(root, 'footer'));
    editor.onChange(() => {
      this.notices.clear();
      this.invalidate(DEBOUNCE_MS);
    });
  }

  get profile(): string | undefined {
    return this.chosen;
  }

  set profile(url: string | undefined) {
    this.chosen = url;
    this.invalidate(0);
  }

  /** Whether the editor holds something of the reader's own. */
  get hasOwnText(): boolean {
    const { text } = this.editor;
    return text !== this.borrowedText && text.trim() !== '';
  }

  on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): void {
    this.listeners[name].push(listener);
  }

  /** Takes up the text that the editor holds. */
  begin({ profile, isBorrowed, notice }: Omit<Replacement, 'text'>): void {
    if (isBorrowed) this.borrowedText = this.editor.text;
    this.profile = profile;
    if (notice) this.notices.show(notice);
  }

  /** The editor's undo always takes this back; over the reader's own text, so does a button on the notice. */
  replace({ text, notice, ...rest }: Replacement): void {
    const before = this.hasOwnText ? { text: this.editor.text, profile: this.profile } : undefined;
    const undo = before && { label: t.undo, run: () => this.replace(before) };
    if (text !== this.editor.text) this.editor.replaceText(text);
    this.begin({ ...rest, notice: notice && { ...notice, action: undo } });
  }

  /** Replaces the text with the worker's rewriting of it, or says why there is none. */
  async rewrite(question: Question<Rewrite>, as?: Omit<Replacement, 'text'>): Promise<void> {
    this.dropVerdict();
    const result = await this.ask(question);
    if (!result) return;
    if ('reason' in result) {
      this.invalidate(0);
      const { reason, range } = result;
      const action = range && { label: t.show, run: () => this.editor.reveal(range) };
      return this.notices.show({ text: reason, grade: 'error', action });
    }
    const notes: Notice | undefined =
      result.notes.length > 0 ? { text: result.notes.join(' '), grade: 'warning' } : undefined;
    const same = { profile: this.profile, isBorrowed: !this.hasOwnText };
    this.replace({ ...same, ...as, text: result.text, notice: notes ?? as?.notice });
  }

  /** Puts a question about the present text to the worker. Undefined if the text changes meanwhile, or the worker fails. */
  async ask<Answer>(question: Question<Answer>): Promise<Answer | undefined> {
    const { revision } = this;
    try {
      const answer = await question(this.client, this.editor.text, { profile: this.profile });
      return revision === this.revision ? answer : undefined;
    } catch (error) {
      if (revision === this.revision) this.reportFailure(error);
      return undefined;
    }
  }

  async repairs(issue: Issue): Promise<Repair[]> {
    if (!this.diagnosis?.issues.includes(issue)) return [];
    return (await this.ask((client, text, options) => client.call('fixes', text, issue, options))) ?? [];
  }

  /** Drops the verdict, and checks again after a pause. */
  invalidate(pause: number): void {
    this.dropVerdict();
    this.debounce = setTimeout(() => this.check(), pause);
  }

  /** For when new text is on its way. */
  dropVerdict(): void {
    this.revision++;
    this.diagnosis = undefined;
    clearTimeout(this.debounce);
    this.emit('changed', undefined);
  }

  private async check(): Promise<void> {
    const start = performance.now();
    const diagnosis = await this.ask((client, text, options) => client.latest('check', text, options));
    if (!diagnosis) return;
    this.diagnosis = diagnosis;
    this.format = diagnosis.format ?? this.format;
    this.editor.setFormat(this.format);
    this.editor.underline(diagnosis.issues);
    this.emit('checked', diagnosis);
    performance.measure(MEASURE, { start });
  }

  /** A verdict that is already in still stands. */
  private reportFailure(error: unknown): void {
    if (this.diagnosis) return this.notices.show({ text: describeFailure(error), grade: 'error' });
    this.editor.underline([]);
    this.emit('failed', describeFailure(error));
  }

  private emit<Name extends keyof Events>(name: Name, event: Events[Name]): void {
    for (const listener of this.listeners[name]) listener(event);
  }
}

export type Question<Answer> = (client: WorkerClient, text: string, options: LanguageOptions) => Promise<Answer>;

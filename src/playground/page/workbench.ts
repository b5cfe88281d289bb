import type { Format } from '../../formats/document.js';
import type { Diagnosis, LanguageOptions, Rewrite } from '../../language/types.js';
import type { Issue, Repair } from '../../issues/issue.js';
import { part } from '../browser/dom.js';
import { describeFailure, type WorkerClient } from '../browser/worker-client.js';
import type { InstanceEditor } from '../editor/editor.js';
import type { Setup } from '../setup.js';
import type { CheckResult } from '../check-result.js';
import { GuideLinks } from './guide-links.js';
import { Notices, type Notice } from './notices.js';
import { t } from './text.js';

const DEBOUNCE_MS = 120;

/** The User Timing measure from asking for a verdict to showing it. */
const MEASURE = 'igloo:verdict';

interface Events {
  /** The text or the profile changed, so the verdict is out of date. */
  changed: undefined;
  checked: CheckResult;
  failed: string;
}

/** Text that takes the place of what is in the editor. */
export interface Replacement {
  text: string;
  profile?: string;
  /** It came from the guide or a link, so nothing of the reader's is lost when it is replaced in turn. */
  isProvided?: boolean;
  /** The slug of the example that it is. */
  example?: string;
  /** The fragment of the share link that it came in. */
  fragment?: string;
  notice?: Notice;
}

/** New text, or why there is none. */
export type Loaded = Replacement | { fault: Notice };

/** The text, the chosen profile and their verdict. Panels and tools work through this and know nothing of one another. */
export class Workbench {
  readonly links: GuideLinks;
  readonly notices: Notices;
  /** Of the present text and profile; undefined while a check is due. */
  diagnosis?: Diagnosis;
  format: Format = 'json';
  /** Where the text came from, until it is edited. */
  source?: Omit<Replacement, 'text'>;
  private chosen?: string;
  /** The reader's own text, while provided texts stand in its place. */
  private displaced?: Replacement;
  /** New text that is on its way. It never rejects. */
  private awaited?: Promise<Loaded>;
  private providedText = '';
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
      this.source = this.awaited = undefined;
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
    return text !== this.providedText && text.trim() !== '';
  }

  /** Whether replacing the text would offer to bring back the reader's own. */
  get hasTextToRestore(): boolean {
    return this.displaced !== undefined || this.hasOwnText;
  }

  get isLoading(): boolean {
    return this.awaited !== undefined;
  }

  on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): void {
    this.listeners[name].push(listener);
  }

  /** Takes up the text that the editor holds. */
  begin(source: Omit<Replacement, 'text'>): void {
    if (source.isProvided) this.providedText = this.editor.text;
    this.source = source;
    this.awaited = undefined;
    this.profile = source.profile;
    if (source.notice) this.notices.show(source.notice);
  }

  /** The editor's undo always takes this back; a button on the notice brings back the reader's own text. */
  replace({ text, notice, ...rest }: Replacement): void {
    const own = this.hasOwnText ? { text: this.editor.text, profile: this.profile } : this.displaced;
    const undo = own && { label: t.undo, run: () => this.replace(own) };
    this.displaced = rest.isProvided ? own : undefined;
    if (text !== this.editor.text) this.editor.replaceText(text);
    this.begin({ ...rest, notice: notice && { ...notice, action: undo } });
  }

  /**
   * Puts in text that takes time to get, and gives no verdict until then. What the reader does meanwhile counts for
   * more: typing or asking for other text calls it off, and a profile chosen since stays chosen.
   */
  async load(coming: Promise<Loaded>): Promise<void> {
    const { profile } = this;
    this.awaited = coming;
    this.dropVerdict();
    const loaded = await coming;
    if (this.awaited !== coming) return;
    if (!('fault' in loaded))
      return this.replace(this.profile === profile ? loaded : { ...loaded, profile: this.profile });
    this.awaited = undefined;
    this.invalidate(0);
    this.notices.show(loaded.fault);
  }

  /** Replaces the text with the worker's rewriting of it, or says why there is none. Text that is on its way comes first. */
  async rewrite(question: Question<Rewrite>, as?: Omit<Replacement, 'text'>): Promise<void> {
    while (this.awaited) await this.awaited;
    const same = { profile: this.profile, isProvided: !this.hasOwnText };
    const answer = question(this.client, this.editor.text, { profile: this.profile });
    const result = answer.catch((error: unknown) => ({ reason: describeFailure(error) }));
    await this.load(result.then((rewritten) => this.toLoaded(rewritten, { ...same, ...as })));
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

  /** Drops the verdict, and checks again after a pause, or once the text that is on its way has come. */
  invalidate(pause: number): void {
    this.dropVerdict();
    if (!this.awaited) this.debounce = setTimeout(() => this.check(), pause);
  }

  private dropVerdict(): void {
    this.revision++;
    this.diagnosis = undefined;
    clearTimeout(this.debounce);
    this.emit('changed', undefined);
  }

  private toLoaded(result: Rewrite, as: Omit<Replacement, 'text'>): Loaded {
    if ('text' in result) {
      const { text, notes } = result;
      return { ...as, text, notice: notes.length > 0 ? { text: notes.join(' '), grade: 'warning' } : as.notice };
    }
    const { reason, range } = result;
    const action = range && { label: t.show, run: () => this.editor.reveal(range) };
    return { fault: { text: reason, grade: 'error', action } };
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

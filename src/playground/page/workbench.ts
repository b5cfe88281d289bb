import type { Format } from '../../formats/document.js';
import type { Issue, Repair } from '../../issues/issue.js';
import type { LanguageOptions, Rewrite } from '../../language/types.js';
import { part } from '../browser/dom.js';
import { isMatchingNote } from '../browser/issues.js';
import { describeFailure, type WorkerClient } from '../browser/worker-client.js';
import type { CheckResult } from '../check-result.js';
import type { InstanceEditor } from '../editor/editor.js';
import type { Setup } from '../setup.js';
import { Additions } from './additions.js';
import { GuideLinks } from './guide-links.js';
import { Notices } from './notices.js';
import { settingsFor, type Loaded, type Replacement, type TextSource } from './replacement.js';
import { t } from './text.js';

/** How long typing must pause before a check. Sending a large text to the worker takes the page's own time. */
const DEBOUNCE_MS = { small: 120, large: 600 };

/** The User Timing measure from asking for a verdict to showing it. */
const MEASURE = 'igloo:verdict';

interface Events {
  /** The text or the profile changed, so the verdict is out of date. */
  changed: undefined;
  checked: CheckResult;
  failed: string;
}

/** The text, the chosen profile and their verdict. Panels and tools work through this and know nothing of one another. */
export class Workbench {
  readonly links: GuideLinks;
  readonly notices: Notices;
  readonly additions: Additions;
  /** Of the present text and profile; undefined while a check is due. */
  diagnosis?: CheckResult;
  format: Format = 'json';
  /** Where the text came from, while it is unedited. */
  source?: TextSource;
  private chosen?: string;
  /** The profiles chosen for single entries, by their keys. */
  private profilesAt: Record<string, string> = {};
  private entryCount = 0;
  /** How many changes to the definitions are under way. */
  private pauses = 0;
  /** The reader's own text, kept while examples or skeletons replace it. */
  private displaced?: Replacement;
  /** New text that is on its way. It never rejects. */
  private awaited?: Promise<Loaded>;
  /** The last text that was not the reader's own. */
  private provided?: Replacement;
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
    readonly client: WorkerClient,
  ) {
    this.links = new GuideLinks(setup.pages);
    this.notices = new Notices(part(root, 'notices'), part(root, 'footer'));
    this.additions = new Additions(client, (work) => this.pauseFor(work));
    editor.onChange(() => {
      this.awaited = undefined;
      // Undo can bring an example back, and its profile with it.
      this.source = this.provided && editor.holds(this.provided.text) ? this.provided : undefined;
      if (this.source?.hasOwnProfile) this.chosen ??= this.source.profile;
      this.notices.clear();
      this.invalidate(DEBOUNCE_MS[editor.isLarge ? 'large' : 'small']);
    });
  }

  get profile(): string | undefined {
    return this.chosen;
  }

  set profile(url: string | undefined) {
    this.chosen = url;
    this.invalidate(0);
  }

  /** The profile that the reader has chosen, as opposed to one that came with an example. */
  get readersProfile(): string | undefined {
    return this.source?.hasOwnProfile && this.source.profile === this.chosen ? undefined : this.chosen;
  }

  profileAt(entry: string): string | undefined {
    return this.profilesAt[entry];
  }

  /** Undefined leaves the entry to matching, and an empty string to its base definition. */
  setProfileAt(entry: string, url: string | undefined): void {
    if (url === undefined) delete this.profilesAt[entry];
    else this.profilesAt[entry] = url;
    this.invalidate(0);
  }

  /** Whether the editor holds something of the reader's own. */
  get hasOwnText(): boolean {
    return !this.source?.isProvided && (this.editor.isLarge || this.editor.text.trim() !== '');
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

  /** Records where the editor's present text came from, and checks it. */
  begin(source: TextSource): void {
    if (source.isProvided) this.provided = { ...source, text: this.editor.text };
    if (source.definitions) this.additions.restore(source.definitions);
    this.profilesAt = {};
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
    if (!this.editor.holds(text)) this.editor.replaceText(text);
    this.begin({ ...rest, notice: notice && { ...notice, action: undo } });
  }

  /**
   * Puts in text that takes time to get, and gives no verdict until then. What the reader does meanwhile comes
   * first: typing or asking for other text cancels it, and a profile chosen since stays chosen.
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
  async rewrite(question: Question<Rewrite>, as?: TextSource): Promise<void> {
    while (this.awaited) await this.awaited;
    const { asExample, hasOwnProfile } = this.source ?? {};
    const same = as ? {} : { profile: this.profile, isProvided: !this.hasOwnText, asExample, hasOwnProfile };
    const answer = question(this.client, this.editor.text, this.settings.options);
    const result = answer.catch((error: unknown) => ({ reason: describeFailure(error) }));
    await this.load(result.then((rewritten) => this.toLoaded(rewritten, { ...same, ...as })));
  }

  /** Puts a question about the present text to the worker. Undefined if the text changes meanwhile, or the worker fails. */
  async ask<Answer>(question: Question<Answer>): Promise<Answer | undefined> {
    const { revision } = this;
    try {
      const answer = await question(this.client, this.editor.text, this.settings.options);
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
    if (!this.awaited && this.pauses === 0) this.debounce = setTimeout(() => this.check(), pause);
  }

  private get settings(): ReturnType<typeof settingsFor> {
    return settingsFor(this.chosen, this.profilesAt, this.source, this.additions.current);
  }

  /** Gives no verdict until some work is done. */
  private async pauseFor(work: Promise<unknown>): Promise<void> {
    this.pauses++;
    this.dropVerdict();
    await work;
    this.pauses--;
    this.invalidate(0);
  }

  private dropVerdict(): void {
    this.revision++;
    this.diagnosis = undefined;
    clearTimeout(this.debounce);
    this.emit('changed', undefined);
  }

  private toLoaded(result: Rewrite, as: TextSource): Loaded {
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
    const diagnosis = await this.ask((client, text) => client.latest('check', text, this.settings.all));
    if (!diagnosis) return;
    // An entry's key is its position, so a choice made for it would pass to another once one is added or removed.
    const hasMoved = diagnosis.entries.length !== this.entryCount && Object.keys(this.profilesAt).length > 0;
    this.entryCount = diagnosis.entries.length || this.entryCount;
    if (hasMoved && diagnosis.entries.length > 0) {
      this.profilesAt = {};
      return this.invalidate(0);
    }
    this.diagnosis = diagnosis;
    this.format = diagnosis.format ?? this.format;
    this.editor.setLanguage(this.format);
    this.editor.labelSlices(diagnosis.slices);
    this.editor.underline(diagnosis.issues.filter((issue) => !isMatchingNote(issue)));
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

import { describeFailure, type WorkerClient } from '../browser/worker-client.js';
import { PLAYGROUND_FOLDER } from '../definitions/catalogue.js';
import type { SharedDefinitions } from '../share-link.js';
import type { AdditionsResult } from '../worker/own/add-definitions.js';
import type { Additions as State } from '../worker/protocol.js';

let lastFileId = 0;

const DEBOUNCE_MS = 200;

/** The User Timing measure from a change to the definitions to the worker's answer. */
const MEASURE = 'igloo:definitions';

/** What came of a change, or why the worker could not say. */
export type AdditionsOutcome = AdditionsResult | { failure: string };

/** The definitions that the reader has written or added, and the release of the guide that they lie on. */
export class Additions {
  current: State = { revision: 0, text: '', files: [] };
  /** Of the last change that the worker has answered. */
  result: AdditionsResult = { issues: [], profiles: [], files: [] };
  /** The release that is checked against, unless it is the page's own. */
  release?: { name: string; url: string };
  private readonly listeners: ((outcome: AdditionsOutcome) => void)[] = [];
  private readonly restorers: ((text: string) => void)[] = [];

  constructor(
    private readonly client: WorkerClient,
    private readonly pauseVerdict: (work: Promise<unknown>) => Promise<void>,
  ) {}

  onOutcome(listener: (outcome: AdditionsOutcome) => void): void {
    this.listeners.push(listener);
  }

  /** Calls back when a link or a kept text brings definitions. */
  onRestore(listener: (text: string) => void): void {
    this.restorers.push(listener);
  }

  setText(text: string): void {
    if (text !== this.current.text) void this.change({ text }, DEBOUNCE_MS);
  }

  /** A file takes the place of an earlier one of its name. Resolves with what came of each. */
  async addFiles(added: File[]): Promise<AdditionsResult['files']> {
    const kept = this.current.files.filter(({ file }) => !added.some(({ name }) => name === file.name));
    const files = added.map((file) => ({ id: ++lastFileId, file }));
    await this.change({ files: [...kept, ...files] });
    return this.result.files.filter(({ id }) => files.some((each) => each.id === id));
  }

  removeFile(id: number): void {
    void this.change({ files: this.current.files.filter((each) => each.id !== id) });
  }

  setRelease(release: Additions['release']): void {
    this.release = release;
    void this.change({ releaseFolder: release && `${release.url}${PLAYGROUND_FOLDER}/` });
  }

  restore({ text, files }: SharedDefinitions): void {
    if (text !== '') void this.change({ text });
    if (files.length > 0) void this.addFiles(files.map(({ name, bytes }) => new File([bytes as BlobPart], name)));
    for (const listener of this.restorers) listener(this.current.text);
  }

  private change(changed: Partial<State>, pause = 0): Promise<void> {
    const state = (this.current = { ...this.current, ...changed, revision: this.current.revision + 1 });
    return this.pauseVerdict(new Promise((resolve) => setTimeout(resolve, pause)).then(() => this.send(state)));
  }

  private async send(state: State): Promise<void> {
    if (state !== this.current) return;
    const start = performance.now();
    this.client.additions = state;
    const outcome = await this.client
      .latest('additions')
      .catch((error: unknown) => ({ failure: describeFailure(error) }));
    if (!outcome || state !== this.current) return;
    if (!('failure' in outcome)) this.result = outcome;
    for (const listener of this.listeners) listener(outcome);
    performance.measure(MEASURE, { start });
  }
}

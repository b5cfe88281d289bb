import { resultLabels } from '../../i18n/labels.js';
import type { Api } from '../worker/api.js';
import {
  WorkerFailure,
  type Additions,
  type Call,
  type Failure,
  type Method,
  type Reply,
  type SurveyProgress,
} from '../worker/protocol.js';

/** The time that a call may take, downloads aside. Large texts get a second more for each megabyte. */
const PATIENCE_SECONDS = 8;

const SCRIPT = 'worker.js';

type Answer<M extends Method> = Awaited<ReturnType<Api[M]>>;

interface Pending {
  call: Call;
  resolve(result: unknown): void;
  reject(error: WorkerFailure): void;
}

/** Runs calls in a worker, one at a time. After any failure the worker is stopped, and the next call starts a new one. */
export class WorkerClient {
  /** Goes with every call from now on. */
  additions?: Additions;
  onSurveyProgress?: (progress: SurveyProgress) => void;
  private worker?: Worker;
  private running?: Pending;
  private waiting: Pending[] = [];
  private watchdog?: ReturnType<typeof setTimeout>;

  constructor(private readonly guide: string) {}

  /** Starts the worker ahead of the first call. Resolves once it runs, or has failed to. */
  start(): Promise<unknown> {
    const worker = (this.worker ??= this.spawn());
    return new Promise((resolve) => {
      for (const name of ['message', 'error']) worker.addEventListener(name, resolve, { once: true });
    });
  }

  /** Rejects with a WorkerFailure. */
  call<M extends Method>(method: M, ...args: Parameters<Api[M]>): Promise<Answer<M>> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ call: { guide: this.guide, additions: this.additions, method, args }, resolve, reject });
      this.startNext();
    });
  }

  /** Like `call`, but first drops any waiting call of the same method, which then resolves with undefined. */
  latest<M extends Method>(method: M, ...args: Parameters<Api[M]>): Promise<Answer<M> | undefined> {
    const superseded = this.waiting.filter(({ call }) => call.method === method);
    this.waiting = this.waiting.filter((pending) => !superseded.includes(pending));
    for (const { resolve } of superseded) resolve(undefined);
    return this.call(method, ...args);
  }

  /** Ends the worker and what it is doing. A call that was running is begun again in a new one. */
  restart(): void {
    clearTimeout(this.watchdog);
    this.worker?.terminate();
    if (this.running) this.waiting.unshift(this.running);
    this.worker = this.running = undefined;
    this.startNext();
  }

  /** Ends the worker. The calls that were put to it never settle. */
  stop(): void {
    this.running = undefined;
    this.waiting = [];
    this.restart();
  }

  private startNext(): void {
    if (this.running || !(this.running = this.waiting.shift())) return;
    (this.worker ??= this.spawn()).postMessage(this.running.call);
  }

  private spawn(): Worker {
    const worker = new Worker(new URL(SCRIPT, import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
    worker.onerror = () => this.fail({ kind: 'script', detail: SCRIPT });
    return worker;
  }

  private receive(reply: Reply): void {
    clearTimeout(this.watchdog);
    if ('failure' in reply) return this.fail(reply.failure);
    if ('progress' in reply && reply.survey) this.onSurveyProgress?.(reply.survey);
    if ('progress' in reply) return reply.progress === 'working' ? this.watch() : undefined;
    this.running?.resolve(reply.result);
    this.running = undefined;
    this.startNext();
  }

  private watch(): void {
    // A report takes as long as its data is large, and the reader can stop it.
    if (this.running?.call.method === 'survey') return;
    const texts = this.running?.call.args.filter((argument) => typeof argument === 'string') ?? [];
    const seconds = PATIENCE_SECONDS + Math.floor(texts.reduce((sum, { length }) => sum + length, 0) / 1e6);
    this.watchdog = setTimeout(() => this.fail({ kind: 'runaway', detail: String(seconds) }), seconds * 1000);
  }

  private fail(failure: Failure): void {
    this.running?.reject(new WorkerFailure(failure));
    this.running = undefined;
    this.restart();
  }
}

/** What went wrong with a call, for the reader, with names in backticks. */
export function describeFailure(error: unknown): string {
  const t = resultLabels(document.documentElement.lang);
  const { kind, detail }: Failure =
    error instanceof WorkerFailure ? error.failure : { kind: 'crash', detail: String(error) };
  return `${t.failure[kind](detail)} ${t.textKept}`;
}

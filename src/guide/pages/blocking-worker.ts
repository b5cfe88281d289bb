// Liquid is synchronous, while PlantUML and SQLite start asynchronously and may never finish. So each has a thread.
import { join } from 'node:path';
import { MessageChannel, receiveMessageOnPort, Worker, workerData, type MessagePort } from 'node:worker_threads';
import { PACKAGE_ROOT } from '../../packages/bundled.js';

export type Reply<T> = { result: T } | { fault: string };

interface Line {
  port: MessagePort;
  /** Set to 1 when a reply is waiting. */
  signal: Int32Array;
}

const PATIENCE_SECONDS = 60;

export class BlockingWorker<Request, Result> {
  private running?: Line & { worker: Worker };

  /** `script` calls `serve`, and is relative to this folder. */
  constructor(private readonly script: string) {}

  ask(request: Request): Reply<Result> {
    const { port, signal } = (this.running ??= this.start());
    Atomics.store(signal, 0, 0);
    port.postMessage(request);
    Atomics.wait(signal, 0, 0, PATIENCE_SECONDS * 1000);
    const reply = receiveMessageOnPort(port)?.message as Reply<Result> | undefined;
    if (!reply || 'fault' in reply) this.stop();
    return reply ?? { fault: `it takes more than ${PATIENCE_SECONDS} s` };
  }

  private start(): Line & { worker: Worker } {
    const { port1, port2 } = new MessageChannel();
    const line: Line = { port: port2, signal: new Int32Array(new SharedArrayBuffer(4)) };
    const file = join(PACKAGE_ROOT, 'lib/guide/pages', this.script);
    const worker = new Worker(file, {
      workerData: line,
      transferList: [port2],
      execArgv: [],
      stdout: true,
      stderr: true,
    });
    // `ask` has already returned the failure, so the event needs only a listener.
    worker.on('error', () => {});
    // Pages are rendered without a pause, so at the next turn of the event loop the thread is no longer needed.
    setImmediate(() => this.stop());
    return { worker, port: port1, signal: line.signal };
  }

  private stop(): void {
    void this.running?.worker.terminate();
    this.running = undefined;
  }
}

/** Runs in the worker thread, and answers each request of a `BlockingWorker`. */
export function serve<Request, Result>(answer: (request: Request) => Promise<Result>): void {
  const { port, signal } = workerData as Line;
  const send = (reply: Reply<Result>): void => {
    port.postMessage(reply);
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
  };
  const fail = (error: unknown): void => send({ fault: error instanceof Error ? error.message : String(error) });
  process.on('uncaughtException', fail);
  port.on('message', (request: Request) => void answer(request).then((result) => send({ result }), fail));
}

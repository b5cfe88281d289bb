import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Batch } from '../../report/inputs/batch.js';
import type { JobResult, Settings } from './job.js';

/** Starting threads and warming them up costs about as much as validating this many bytes. */
const BYTES_BEFORE_THREADS = 8 * 1024 * 1024;
const QUEUED_PER_THREAD = 8;

/** Checks batches in this thread while the input is small, and then on every core. Results keep the batches' order. */
export async function* runJobs(
  batches: AsyncIterable<Batch>,
  runHere: (batch: Batch) => JobResult,
  settings: Settings,
): AsyncGenerator<JobResult> {
  const cores = availableParallelism();
  const pending: Promise<JobResult>[] = [];
  let threads: Thread[] = [];
  let bytesRead = 0;
  try {
    for await (const batch of batches) {
      if (threads.length === 0 && cores > 1 && bytesRead > BYTES_BEFORE_THREADS) {
        threads = Array.from({ length: cores }, () => new Thread(settings));
      }
      bytesRead += sizeOf(batch);
      if (threads.length === 0) {
        yield runHere(batch);
        continue;
      }
      pending.push(threads.reduce((a, b) => (b.queuedBytes < a.queuedBytes ? b : a)).run(batch));
      if (pending.length >= cores * QUEUED_PER_THREAD) yield await (pending.shift() as Promise<JobResult>);
    }
    for (const result of pending) yield await result;
  } finally {
    await Promise.all(threads.map((thread) => thread.stop()));
  }
}

class Thread {
  queuedBytes = 0;
  private readonly worker: Worker;
  private readonly waiting: { resolve: (result: JobResult) => void; reject: (error: Error) => void }[] = [];
  private failure?: Error;

  constructor(settings: Settings) {
    this.worker = new Worker(new URL('./worker.js', import.meta.url), { workerData: settings });
    this.worker.on('message', (result: JobResult) => this.waiting.shift()?.resolve(result));
    this.worker.on('error', (error) => {
      this.failure = error;
      for (const { reject } of this.waiting.splice(0)) reject(error);
    });
  }

  run(batch: Batch): Promise<JobResult> {
    const bytes = sizeOf(batch);
    this.queuedBytes += bytes;
    const finished = new Promise<JobResult>((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.waiting.push({ resolve, reject });
      this.worker.postMessage(batch);
    }).then((result) => {
      this.queuedBytes -= bytes;
      return result;
    });
    // Avoid an unhandled rejection: `runJobs` throws the error when it awaits this result, after the earlier ones.
    finished.catch(() => undefined);
    return finished;
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }
}

function sizeOf({ documents }: Batch): number {
  return documents.reduce((sum, document) => sum + ('bytes' in document ? document.bytes.length : 0), 0);
}

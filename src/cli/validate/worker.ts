import { parentPort, workerData } from 'node:worker_threads';
import type { Batch } from '../../report/inputs/batch.js';
import { definitionsFor } from './definitions.js';
import type { Settings } from './job.js';
import { checkerFor, createJobRunner } from './run-job.js';

const settings = workerData as Settings;
const run = createJobRunner(checkerFor(await definitionsFor(settings), settings), settings);
parentPort?.on('message', (batch: Batch) => parentPort?.postMessage(run(batch)));

import { parentPort, workerData } from 'node:worker_threads';
import { definitionsFor } from './definitions.js';
import type { Job, Settings } from './job.js';
import { createJobRunner } from './run-job.js';

const settings = workerData as Settings;
const run = createJobRunner(await definitionsFor(settings), settings);
parentPort?.on('message', (job: Job) => parentPort?.postMessage(run(job)));

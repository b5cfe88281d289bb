import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';

export const IGLOO = join(PACKAGE_ROOT, 'lib/cli/main.js');
/** A script that validates a file's resources once, with Igloo's library or with FHIR.js. */
export const ONE_PASS = join(PACKAGE_ROOT, 'bench/peers/one-pass.mjs');
export const R4_EXAMPLES = join(PACKAGE_ROOT, 'node_modules/hl7.fhir.r4.examples');
const USAGE_HOOK = pathToFileURL(join(PACKAGE_ROOT, 'bench/report-usage.mjs')).href;

/** A line of the results table. */
export type Row = [what: string, figure: string];

export interface Bench {
  /** A folder that is removed afterwards. */
  scratch: string;
  /** The guide to build, if there is one. */
  guide?: string;
  /** The SUSHI project to compile, if there is one. */
  fshGuide?: string;
}

export interface ProcessCost {
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
}

/** The compiled library, which is what users run. */
export async function library(): Promise<typeof import('../src/index.js')> {
  return import(pathToFileURL(join(PACKAGE_ROOT, 'lib/index.js')).href);
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}

/** The run with the median time. */
export function typical(costs: ProcessCost[]): ProcessCost {
  const middle = median(costs.map(({ seconds }) => seconds));
  return costs.find(({ seconds }) => seconds === middle) as ProcessCost;
}

export function figure(value: number, digits = 0): string {
  return value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

export function describeCost({ seconds, megabytes }: ProcessCost): string {
  return `${figure(seconds, seconds < 2 ? 2 : 1)} s, ${figure(megabytes)} MB`;
}

/** Runs a Node script to its end: wall time from the outside, and CPU time and peak memory as the process reports them. */
export async function runProcess(args: string[], cwd?: string): Promise<ProcessCost> {
  const env = { ...process.env, IGLOO_REGISTRY: 'off', ASTRO_TELEMETRY_DISABLED: '1', NODE_OPTIONS: '' };
  const startedAt = performance.now();
  const child = spawn(process.execPath, ['--import', USAGE_HOOK, ...args], {
    cwd,
    env,
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  });
  let [errors, usage] = ['', ''];
  child.stdio[2]?.on('data', (data) => (errors += data));
  child.stdio[3]?.on('data', (data) => (usage += data));
  const [code] = await once(child, 'close');
  const seconds = (performance.now() - startedAt) / 1000;
  if (code !== 0) throw new Error(`${args.join(' ')} exited with ${code}\n${errors}`);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(usage) as NodeJS.ResourceUsage;
  return { seconds, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}

import { existsSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '../fhir/limits.js';
import type { JsonObject } from '../fhir/types.js';
import { listOf } from '../guide/finding.js';
import { loadProject } from '../guide/load.js';
import type { Finding, Project } from '../guide/model.js';
import { readLayout } from '../guide/sources/layout.js';
import { readExpansionParameters } from '../guide/terminology/expansion-parameters.js';
import { projectReleases } from '../guide/terminology/open.js';
import { updateLock, type LockUpdate } from '../guide/terminology/update-lock.js';
import { plural } from '../issues/wording.js';
import { LOCK_FILE } from '../packages/terminology/detect.js';
import { readLockFile } from '../packages/terminology/held.js';
import { connectTo, serverAddress } from '../packages/terminology/server.js';
import { countAnswers, noAnswers } from '../terminology/recorded/answers.js';
import { changesBetween, type Change } from '../terminology/recorded/changes.js';
import { readLock, writeLock, type Lock } from '../terminology/recorded/lock.js';
import { EXIT, UsageError } from './exit.js';
import { Phases } from './phases.js';
import { createColors, placeOf, printable, wantsColor } from './terminal.js';

export interface TerminologyOptions {
  tx?: string;
  ig?: string[];
  refresh?: boolean;
}

/** Terminology servers refuse larger expansions. A higher `terminology.maxCodes` raises it. */
const MOST_LOCKED_CODES = 10_000;
const SIGNS = { added: '+', removed: '-', changed: '~' };

export async function terminology(
  folder: string,
  { tx, ig = [], refresh = false }: TerminologyOptions,
): Promise<number> {
  if (tx !== undefined) serverAddress(tx);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`${folder} is not a folder. Give the folder of a guide, where its lock is kept.`);
  const file = join(folder, LOCK_FILE);
  const earlier = earlierLock(file, refresh);
  const phases = new Phases(createColors(wantsColor(process.stdout)));
  try {
    const project = await loadProject(folder, { dependencies: ig, onPhase: phases.onPhase });
    const { root, guides, settings } = project;
    const faults: Finding[] = [];
    const { systems: releases } = await projectReleases({ root, settings, given: ig }, faults, phases.onPhase);
    const address = tx ?? settings.terminology?.server;
    for (const fault of faults) console.error(`warning: ${placeOf(fault)}: ${printable(fault.message)}`);
    if (address === undefined && releases.length === 0)
      throw new UsageError(
        'There is nothing to ask. Name a terminology server with --tx, or a release of SNOMED CT or LOINC with --ig.',
      );
    const parameters = await parametersOf(project);
    const server =
      address === undefined ? undefined : { address: serverAddress(address), client: connectTo(address, parameters) };
    const limit = Math.min(Math.max(settings.terminology?.maxCodes ?? 0, MOST_LOCKED_CODES), LIMITS.expansionCodes - 1);
    const update = await updateLock({
      guides,
      earlier,
      refresh,
      releases,
      server,
      parameters,
      limit,
      onPhase: phases.onPhase,
    });
    phases.end();
    return finish(file, earlier, update, refresh);
  } finally {
    phases.abandon();
  }
}

function earlierLock(file: string, refresh: boolean): Lock | undefined {
  const lock = existsSync(file) ? readLockFile(file) : undefined;
  if (!lock || !('message' in lock)) return lock;
  if (refresh) return undefined;
  throw new UsageError(`${placeOf(lock)}: ${lock.message} Restore it, or make it anew with --refresh.`);
}

/** One lock serves all the guides of a site, so they cannot ask with different parameters. */
async function parametersOf({ root, guides: [guide] }: Project): Promise<JsonObject[]> {
  const stated = (await readLayout(root)).guides
    .map((source) => (guide ? readExpansionParameters(source, guide) : []))
    .filter((parameters) => parameters.length > 0);
  if (new Set(stated.map((parameters) => JSON.stringify(parameters))).size > 1)
    throw new UsageError(
      'The guides of this site have different `path-expansion-params`, but share one lock. Make them the same.',
    );
  return stated[0] ?? [];
}

function finish(file: string, earlier: Lock | undefined, { lock, unanswered }: LockUpdate, refresh: boolean): number {
  const text = writeLock(lock);
  const hasFailed = unanswered.some(({ failed }) => failed);
  // Both are compared as they are read from a file, with their fields in one order.
  const changes = changesBetween(earlier ? readLock(writeLock(earlier)) : noAnswers(), readLock(text));
  if (earlier && refresh) for (const { kind, text: line } of changes) console.log(printable(`${SIGNS[kind]} ${line}`));
  reportUnanswered(unanswered);
  const isLeft = earlier ? text === writeLock(earlier) : hasFailed && countAnswers(lock) === 0;
  if (!isLeft) writeWhole(file, text);
  const partial = lock.expansions.filter(({ complete }) => !complete).length;
  const size = `${plural(lock.expansions.length, 'value set')}${partial > 0 ? ` (${partial} too large to list in full)` : ''}, ${plural(lock.codes.length, 'code')}`;
  if (!isLeft)
    console.log(`\nWrote ${file}: ${size}${earlier ? `; ${countChanges(changes)}` : ''}. Commit it with the guide.`);
  else
    console.log(
      earlier ? `\n${file} is unchanged: ${size}.` : `\n${file} was not written, because nothing was answered.`,
    );
  if (hasFailed) console.error('Some requests failed. Nothing was recorded from them, so run the command again.');
  return hasFailed ? EXIT.findings : EXIT.fine;
}

function countChanges(changes: readonly Change[]): string {
  return Object.keys(SIGNS)
    .map((kind) => `${changes.filter((change) => change.kind === kind).length} ${kind}`)
    .join(', ');
}

function reportUnanswered(unanswered: LockUpdate['unanswered']): void {
  const byReason = new Map<string, string[]>();
  for (const { reason, subject } of unanswered) byReason.set(reason, [...(byReason.get(reason) ?? []), subject].sort());
  for (const [reason, subjects] of [...byReason].sort())
    console.error(printable(`warning: no answer about ${listOf(subjects, 3)}: ${reason}.`));
}

/** An interrupted run or a full disk leaves the earlier lock as it was. */
function writeWhole(file: string, text: string): void {
  const draft = `${file}.${process.pid}`;
  try {
    writeFileSync(draft, text);
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}

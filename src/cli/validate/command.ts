import { isR6Ballot } from '../../fhir/release.js';
import type { Severity } from '../../issues/rule.js';
import { grouped, plural } from '../../issues/wording.js';
import { addCounts, emptyCounts, type Counts } from '../../report/counts.js';
import { describeOmission, leavesUndecided, type Batch } from '../../report/inputs/batch.js';
import { EXIT } from '../exit.js';
import { asOnDisk } from '../paths.js';
import { printable, Progress, wantsColor } from '../terminal.js';
import { definitionsFor, requireProfiles, warnOfGaps } from './definitions.js';
import { Inputs } from './inputs.js';
import type { Settings } from './job.js';
import { outputFor } from './output.js';
import { runJobs } from './pool.js';
import { checkerFor, createJobRunner } from './run-job.js';
import { readSuppressionFile } from './suppress.js';

export interface ValidateOptions {
  ig?: string[];
  profile?: string[];
  match?: boolean;
  fhirVersion?: string;
  format: Settings['format'];
  level?: Severity;
  failOn?: ('error' | 'warning' | 'incomplete')[];
  suppress?: string[];
  allowUnknownExtensions?: boolean;
  allowExampleUrls?: boolean;
  tx?: string;
}

export async function validate(names: string[], options: ValidateOptions, version: string): Promise<number> {
  const inputs = new Inputs(names);
  const suppressions = (options.suppress ?? []).map(readSuppressionFile);
  const sources = (options.ig ?? []).map(asOnDisk);
  const loaded = await definitionsFor({ sources, fhirVersion: options.fhirVersion });
  const { definitions } = loaded;
  warnOfGaps(definitions);
  if (isR6Ballot(options.fhirVersion ?? ''))
    console.error("warning: Igloo has no definitions for R6, so it uses R5's.");
  if (options.match && sources.length === 0)
    console.error('warning: --match has no profiles to choose from. Supply a guide with --ig.');
  const profiles = requireProfiles(options.profile ?? [], definitions);
  const { batches, isSingle } = await peek(inputs);
  const settings: Settings = {
    sources,
    profiles,
    match: options.match ?? false,
    fhirVersion: definitions.fhirVersion,
    allowUnknownExtensions: options.allowUnknownExtensions ?? false,
    allowExampleUrls: options.allowExampleUrls ?? false,
    suppressions,
    format: options.format,
    level: options.level ?? (options.format === 'text' && !isSingle ? 'warning' : 'information'),
    color: wantsColor(process.stdout),
  };

  const checker = checkerFor(loaded, settings);
  const results =
    options.tx === undefined
      ? runJobs(batches, createJobRunner(checker, settings), settings)
      : (await import('../terminology-server.js')).runAsking(options.tx, checker, batches, (asking) =>
          createJobRunner(asking, settings),
        );
  const output = outputFor(settings, definitions, { isSingle, version });
  const [progress, counts] = [new Progress(), emptyCounts()];
  let hasUnreadable = false;
  for await (const result of results) {
    const { omission } = result;
    addCounts(counts, result.counts);
    if (result.items.length > 0 || omission) progress.clear();
    if (omission && leavesUndecided(omission)) counts.skipped++;
    if (omission?.kind === 'unreadable') {
      hasUnreadable = true;
      console.error(printable(`error: ${describeOmission(omission)}`));
    }
    await output.add(result);
    const share = inputs.shareRead === undefined ? '' : `${Math.floor(100 * inputs.shareRead)}%: `;
    progress.update(
      () => `${share}${plural(counts.resources, 'resource')} checked, ${grouped(counts.invalid)} invalid`,
    );
  }
  progress.clear();
  output.end(counts);
  if (hasUnreadable) return EXIT.unusable;
  return fails(counts, options.failOn ?? []) ? EXIT.findings : EXIT.fine;
}

/** An error always fails the run. Suppressed issues are in none of these counts. */
function fails(counts: Counts, failOn: NonNullable<ValidateOptions['failOn']>): boolean {
  if (counts.errors > 0) return true;
  if (failOn.includes('warning') && counts.warnings + counts.uncheckedWarnings + counts.skipped > 0) return true;
  return failOn.includes('incomplete') && (counts.undecided + counts.skipped > 0 || counts.resources === 0);
}

/**
 * Reads the first batch to find out whether the input is a single document, then returns all the batches. A folder or
 * an archive never counts as a single document.
 */
async function peek(inputs: Inputs): Promise<{ batches: AsyncIterable<Batch>; isSingle: boolean }> {
  const rest = inputs.batches();
  const first = await rest.next();
  async function* batches(): AsyncGenerator<Batch> {
    if (!first.done) yield first.value;
    yield* rest;
  }
  const [only, ...others] = inputs.entries;
  const isOneFile = !inputs.hasFolder && others.length === 0 && only && 'name' in only;
  const [document] = !first.done && isOneFile && first.value.file === only.name ? first.value.documents : [];
  return { batches: batches(), isSingle: document !== undefined && document.start === undefined };
}

import { isR6Ballot } from '../../fhir/release.js';
import type { Severity } from '../../issues/rule.js';
import { grouped, plural } from '../../issues/wording.js';
import { EXIT } from '../exit.js';
import { Progress, wantsColor } from '../terminal.js';
import { definitionsFor, requireProfiles, warnOfGaps } from './definitions.js';
import { jobsOf, listInputs, type Input } from './inputs.js';
import { addTally, emptyTally, type Job, type OutputFormat, type Settings, type Tally } from './job.js';
import { Output } from './output.js';
import { runJobs } from './pool.js';
import { reporterFor } from './reporters.js';
import { createJobRunner } from './run-job.js';

export interface ValidateOptions {
  ig?: string[];
  profile?: string[];
  fhirVersion?: string;
  format: OutputFormat;
  level?: Severity;
  allowUnknownExtensions?: boolean;
}

export async function validate(names: string[], options: ValidateOptions, version: string): Promise<number> {
  const inputs = listInputs(names);
  const definitions = await definitionsFor({ sources: options.ig ?? [], fhirVersion: options.fhirVersion });
  warnOfGaps(definitions);
  if (isR6Ballot(options.fhirVersion ?? ''))
    console.error("warning: Igloo has no definitions for R6, so it uses R5's.");
  const profiles = requireProfiles(options.profile ?? [], definitions);
  const { jobs, isSingle } = await peek(inputs, names);
  const settings: Settings = {
    sources: options.ig ?? [],
    profiles,
    fhirVersion: definitions.fhirVersion,
    allowUnknownExtensions: options.allowUnknownExtensions ?? false,
    format: options.format,
    level: options.level ?? (options.format === 'text' && !isSingle ? 'warning' : 'information'),
    color: wantsColor(process.stdout),
  };

  const output = new Output(reporterFor(settings).frame({ isSingle, version }));
  const [progress, tally] = [new Progress(), emptyTally()];
  const totalBytes = inputs.reduce((sum, { size }) => sum + (size ?? NaN), 0);
  let doneBytes = 0;
  for await (const { items, tally: part, bytes } of runJobs(jobs, createJobRunner(definitions, settings), settings)) {
    addTally(tally, part);
    doneBytes += bytes;
    if (items.length > 0) {
      progress.clear();
      await output.write(items);
    }
    const share = totalBytes ? `${Math.floor((100 * doneBytes) / totalBytes)}%: ` : '';
    progress.update(() => `${share}${plural(tally.resources, 'resource')} checked, ${grouped(tally.invalid)} invalid`);
  }
  progress.clear();
  output.end();
  if (options.format === 'text') console.log(summary(tally, settings));
  return tally.invalid > 0 ? EXIT.findings : EXIT.fine;
}

/** Whether a pipe holds one document or many shows only in its first job. A folder always counts as many. */
async function peek(inputs: Input[], names: string[]): Promise<{ jobs: AsyncIterable<Job>; isSingle: boolean }> {
  const rest = jobsOf(inputs);
  const first = await rest.next();
  async function* jobs(): AsyncGenerator<Job> {
    if (!first.done) yield first.value;
    yield* rest;
  }
  const isOneFile = inputs.length === 1 && inputs[0]?.file === names[0];
  return { jobs: jobs(), isSingle: isOneFile && !first.done && first.value.firstLine === undefined };
}

function summary(
  { resources, invalid, errors, warnings, notes, unchecked }: Tally,
  { level, fhirVersion }: Settings,
): string {
  const several = `${plural(resources, 'resource')}, ${invalid === 0 ? 'none' : grouped(invalid)} invalid`;
  const verdict = resources !== 1 ? several : invalid ? 'Invalid' : 'Valid';
  const counts = [
    plural(errors, 'error'),
    plural(warnings, 'warning'),
    plural(notes, 'note'),
    `${grouped(unchecked)} unchecked`,
  ];
  const hint = level !== 'information' && notes + unchecked > 0 ? ' Use --level information to see all.' : '';
  return `${verdict} (FHIR ${fhirVersion}): ${counts.join(', ')}.${hint}`;
}

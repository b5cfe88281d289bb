import { blobInput, omitted, type Batch, type InputFile } from '../../report/inputs/batch.js';
import { HOUSEKEEPING, housekeeping, readInput } from '../../report/inputs/read-input.js';
import { reportHtml } from '../../report/html/page.js';
import { surveyBatch } from '../../report/survey-batch.js';
import { Survey, type DataSetReport } from '../../report/survey.js';
import type { Checker } from '../../validator/checker.js';
import { notify } from './downloads.js';

export interface SurveyOptions {
  profile?: string;
  match: boolean;
}

export interface SurveyResult extends Pick<DataSetReport, 'verdict' | 'counts' | 'files'> {
  /** The page that `igloo validate --format html` writes. */
  html: string;
}

/** One report on many files, which are read as streams. `lacksRules` says that the reader's own definitions have errors. */
export async function surveyFiles(
  files: File[],
  { profile, match }: SurveyOptions,
  checker: Checker,
  lacksRules: boolean,
): Promise<SurveyResult> {
  const survey = new Survey(checker.definitions);
  const options = { match, profiles: profile ? [profile] : [] };
  const total = files.reduce((sum, { size }) => sum + size, 0);
  let bytesRead = 0;
  const add = (batch: Batch): void => {
    survey.add(surveyBatch(batch, checker, options));
    notify({
      progress: 'working',
      survey: { resources: survey.counts.resources, fraction: Math.min(bytesRead / total, 1) },
    });
  };
  for (const file of files) {
    // Of several files, some may well be no data: a README, say.
    const input = counted(blobInput(file.name, file, files.length > 1), (bytes) => (bytesRead += bytes));
    if (input.isFound && file.name.split('/').some((step) => HOUSEKEEPING.test(step))) add(housekeeping(file.name));
    else for await (const batch of readInput(input)) add(batch);
  }
  if (lacksRules) add(omitted('A part of your own definitions', 'skipped', 'it has errors'));
  const report = survey.finish();
  return { verdict: report.verdict, counts: report.counts, files: report.files, html: reportHtml(report) };
}

function counted(input: InputFile, onRead: (bytes: number) => void): InputFile {
  return {
    ...input,
    async *read(start, end) {
      for await (const chunk of input.read(start, end)) {
        onRead(chunk.length);
        yield chunk;
      }
    },
  };
}

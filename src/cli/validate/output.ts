import { once } from 'node:events';
import type { Definitions } from '../../fhir/definitions.js';
import { INPUT } from '../../issues/rules/matching.js';
import { documentWithoutText } from '../../report/check-batch.js';
import { describeIssues, describeResources, verdictOfRun, type Counts } from '../../report/counts.js';
import { reportHtml } from '../../report/html/page.js';
import { describeOmission, leavesUndecided, type Omission } from '../../report/inputs/batch.js';
import { Survey } from '../../report/survey.js';
import { inputIssue } from '../../validator/findings.js';
import { createColors, paintVerdict, printable } from '../terminal.js';
import { isReportFormat, type JobResult, type Settings } from './job.js';
import { summaryLines } from './report-summary.js';
import { reporterFor, type Reporter } from './reporters.js';

/** Where the results of a run go, in the order of the input. */
export interface Output {
  add(result: JobResult): Promise<void>;
  end(counts: Counts): void;
}

interface RunFacts {
  isSingle: boolean;
  version: string;
}

export function outputFor(settings: Settings, definitions: Definitions, run: RunFacts): Output {
  const { format, color, level } = settings;
  if (!isReportFormat(format)) return listOutput(reporterFor(format, color), settings, run);
  const survey = new Survey(definitions);
  return {
    add: async (result) => result.survey && survey.add(result.survey),
    end() {
      const report = survey.finish();
      process.stdout.write(
        format === 'html' ? reportHtml(report) : summaryLines(report, level, createColors(color)).join('\n'),
      );
    },
  };
}

function listOutput(reporter: Reporter, settings: Settings, run: RunFacts): Output {
  const { head, opener = '', closer = '', separator, wrap, tail } = reporter.frame(run);
  let count = 0;
  let lastNote = '';
  return {
    async add({ items, omission }) {
      const note = omission && !leavesUndecided(omission) ? describeOmission(omission) : lastNote;
      if (note !== lastNote) console.error(printable(`${omission?.kind === 'empty' ? 'warning' : 'note'}: ${note}`));
      lastNote = note;
      const all = omission && leavesUndecided(omission) ? [...items, ...skippedItems(omission, reporter)] : items;
      const pieces = all.map((item) => {
        const index = count++;
        return (index === 0 ? head + opener : separator) + (wrap?.(item, index) ?? item);
      });
      // Wait for a slow reader of the output, so that unwritten text does not pile up in memory.
      if (pieces.length > 0 && !process.stdout.write(pieces.join(''))) await once(process.stdout, 'drain');
    },
    end(counts) {
      const closing = settings.format === 'text' ? closingLine(counts, settings) : '';
      process.stdout.write((count === 0 ? head : closer) + tail(counts) + closing);
    },
  };
}

function skippedItems(omission: Omission, reporter: Reporter): string[] {
  const issues = [inputIssue(INPUT.skipped, describeOmission(omission))];
  const document = documentWithoutText([]);
  return reporter.items({ document, issues, profiles: [] }, { file: omission.file, verdict: 'incomplete' });
}

function closingLine(counts: Counts, { level, fhirVersion, color }: Settings): string {
  const verdict = paintVerdict(verdictOfRun(counts), createColors(color));
  const resources = counts.resources === 1 && counts.skipped === 0 ? '' : `: ${describeResources(counts)}`;
  const unlisted = counts.notes + counts.unchecked - (level === 'warning' ? counts.undecided : 0);
  const hint = level !== 'information' && unlisted > 0 ? ' Use --level information to see all.' : '';
  return `${verdict}${resources} (FHIR ${fhirVersion}): ${describeIssues(counts)}.${hint}\n`;
}

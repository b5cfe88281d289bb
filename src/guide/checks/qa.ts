import { printable } from '../../issues/printable.js';
import type { SiteFile } from '../addresses/site-file.js';
import type { Finding, Guide, Project } from '../model.js';

export interface FindingCounts {
  errors: number;
  warnings: number;
  information: number;
  /** Of any severity; these are in none of the other counts. */
  suppressed: number;
}

const TALLIES = { fatal: 'errors', error: 'errors', warning: 'warnings', information: 'information' } as const;

function tallyOf({ severity, suppressed }: Finding): keyof FindingCounts {
  return suppressed === undefined ? TALLIES[severity] : 'suppressed';
}

export function countFindings(findings: readonly Finding[]): FindingCounts {
  const counts = { errors: 0, warnings: 0, information: 0, suppressed: 0 };
  for (const finding of findings) counts[tallyOf(finding)]++;
  return counts;
}

/** What `--strict` fails on: the errors and warnings that are not suppressed. */
export function strictFailures({ guides }: Project): Finding[] {
  return guides.flatMap(({ findings }) => findings).filter((each) => ['errors', 'warnings'].includes(tallyOf(each)));
}

export function qaFiles(guide: Guide): SiteFile[] {
  return [
    { path: `${guide.path}qa.json`, contents: () => qaJson(guide) },
    { path: `${guide.path}qa.txt`, contents: () => qaText(guide) },
  ];
}

/** The counts have the names that the IG Publisher gives them, which dashboards and scripts read. */
function qaJson({ metadata, findings }: Guide): string {
  const { errors, warnings, information, suppressed } = countFindings(findings);
  const report = {
    url: metadata.canonical,
    name: metadata.name,
    title: metadata.title,
    'package-id': metadata.packageId,
    'ig-ver': metadata.version,
    version: metadata.fhirVersion,
    errs: errors,
    warnings,
    hints: information,
    suppressed,
    findings,
  };
  return `${JSON.stringify(report, undefined, 2)}\n`;
}

function qaText({ metadata, findings }: Guide): string {
  const counts = Object.entries(countFindings(findings)).map(([name, count]) => `${name}: ${count}`);
  const lines = findings.map(({ file, line, column, severity, rule, message, suppressed }) => {
    const place = [file, line, column].filter((part) => part !== undefined).join(':');
    const reason = suppressed === undefined ? '' : ` (suppressed: ${suppressed})`;
    return `${place}: ${severity} [${rule}] ${message}${reason}`.replace(/\s*\n\s*/g, ' ');
  });
  const heading = `${metadata.title} (${metadata.packageId}#${metadata.version})`;
  // The file is shown in terminals, which would obey an escape code that came from the guide's sources.
  return [heading, counts.join(', '), '', ...lines, ''].map(printable).join('\n');
}

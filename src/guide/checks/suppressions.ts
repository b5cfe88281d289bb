import { textsOf } from '../../fhir/loose-json.js';
import { SUPPRESSION } from '../../issues/rules/build/sources.js';
import { isError } from '../../issues/verdict.js';
import type { Finding } from '../model.js';
import { finding } from '../finding.js';
import { readText, type SourceText } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';
import { withoutRepeatedGaps } from './repeats.js';
import { NO_REASON, parseSuppressions, reasonFor, type Suppression, type Traits } from './suppression-file.js';

/** A guide's findings in the order of its files, each once, with the reason for those that it suppresses. */
export function finalFindings({ findings, suppressions: file }: GuideSource): Finding[] {
  const suppressions = file ? readSuppressions(readText(file, findings), findings) : [];
  // A fault in an include is found on every page that includes it, and is reported once.
  const key = ({ file, line, column, rule, path, message }: Finding): string =>
    [file, line, column, rule, path, message].join('\n');
  const distinct = new Map(findings.toReversed().map((each) => [key(each), each]));
  const settled = [...distinct.values()]
    .reverse()
    .map((each) => {
      const suppressed = reasonFor(traitsOf(each), suppressions);
      return suppressed === undefined ? each : { ...each, suppressed };
    })
    .sort((a, b) => (a.file === b.file ? (a.line ?? 0) - (b.line ?? 0) : a.file < b.file ? -1 : 1));
  return withoutRepeatedGaps(settled);
}

function readSuppressions({ name, text }: SourceText, findings: Finding[]): Suppression[] {
  const { suppressions, linesWithoutReason } = parseSuppressions(text);
  for (const line of linesWithoutReason) findings.push(finding(SUPPRESSION.reason, { file: name, line }, NO_REASON));
  return suppressions;
}

function traitsOf({ rule, invariant, slug, file, message, severity }: Finding): Traits {
  return { ids: textsOf([rule, invariant]), places: textsOf([slug, file]), message, isError: isError({ severity }) };
}

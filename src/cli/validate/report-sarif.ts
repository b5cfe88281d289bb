import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { FhirDocument } from '../../formats/document.js';
import type { Issue } from '../../issues/issue.js';
import { VALIDATOR_RULES } from '../../issues/catalogue.js';
import type { Severity } from '../../issues/rule.js';
import { verdictOfRun } from '../../report/counts.js';
import { printableJson } from '../terminal.js';
import type { DocumentFacts, Reporter } from './reporters.js';

const LEVELS: Record<Severity, string> = { fatal: 'error', error: 'error', warning: 'warning', information: 'note' };

/** SARIF 2.1.0, which GitHub's code scanning and most editors read. */
export const sarifReporter: Reporter = {
  items: ({ issues, document }, origin) => issues.map((issue) => printableJson(resultOf(issue, document, origin))),
  frame({ version }) {
    const rules = VALIDATOR_RULES.map(({ id, summary, severity }) => ({
      id,
      shortDescription: { text: summary },
      defaultConfiguration: { level: LEVELS[severity] },
    }));
    const tool = JSON.stringify({ driver: { name: 'igloo', version, rules } });
    const schema = 'https://json.schemastore.org/sarif-2.1.0.json';
    return {
      head: `{"$schema": "${schema}", "version": "2.1.0", "runs": [{"tool": ${tool}, "columnKind": "utf16CodeUnits", "results": [\n`,
      separator: ',\n',
      tail: (counts) => `\n], "properties": {"verdict": "${verdictOfRun(counts)}"}}]}\n`,
    };
  },
};

function resultOf(
  { rule, severity, message, range, path }: Issue,
  document: FhirDocument,
  { file, line }: DocumentFacts,
): object {
  const [start, end] = range ? [document.position(range.start), document.position(range.end)] : [];
  const region = {
    startLine: start?.line ?? line ?? 1,
    startColumn: start?.column,
    endLine: end?.line,
    endColumn: end?.column,
  };
  const uri = isAbsolute(file) ? pathToFileURL(file).href : file.split(sep).map(encodeURIComponent).join('/');
  return {
    ruleId: rule,
    level: LEVELS[severity],
    message: { text: message },
    locations: [
      {
        physicalLocation: { artifactLocation: { uri }, region },
        logicalLocations: path ? [{ fullyQualifiedName: path, kind: 'element' }] : undefined,
      },
    ],
  };
}

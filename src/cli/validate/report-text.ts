import type { FhirDocument } from '../../formats/document.js';
import type { Issue, Range } from '../../issues/issue.js';
import { paintSeverity, printable, type Colors } from '../terminal.js';
import type { DocumentFacts, Reporter } from './reporters.js';

/** Minified JSON is one long line, of which only the part around the issue is shown. */
const [SHOWN_BEFORE, SHOWN_IN_ALL] = [40, 110];

export function textReporter(colors: Colors): Reporter {
  return {
    items: ({ issues, document }, origin) => issues.map((issue) => describe(issue, document, origin, colors)),
    frame: () => ({ head: '', separator: '', tail: () => '' }),
  };
}

function describe(issue: Issue, document: FhirDocument, origin: DocumentFacts, colors: Colors): string {
  const { severity, range, path, message, rule, unchecked } = issue;
  const { line, column } = range ? document.position(range.start) : { line: origin.line ?? 1, column: 1 };
  const paint = paintSeverity(severity, colors);
  const label = paint(unchecked ? 'unchecked' : severity);
  const lines = [
    `${colors.bold(`${printable(origin.file)}:${line}:${column}`)} ${label} ${printable(message)} ${colors.dim(`[${rule}]`)}`,
  ];
  if (range && document.text !== undefined) {
    const { code, indent, width } = excerpt(document.text, range);
    const margin = ' '.repeat(String(line).length);
    lines.push(
      `${colors.dim(`  ${line} |`)} ${code}`,
      `${colors.dim(`  ${margin} |`)} ${' '.repeat(indent)}${paint('^'.repeat(width))} ${colors.dim(printable(path))}`.trimEnd(),
    );
  }
  return `${lines.join('\n')}\n\n`;
}

function excerpt(text: string, { start, end }: Range): { code: string; indent: number; width: number } {
  const preceding =
    text
      .slice(Math.max(0, start - SHOWN_IN_ALL), start)
      .split(/[\r\n]/)
      .at(-1)?.length ?? 0;
  const before = preceding > SHOWN_IN_ALL - SHOWN_BEFORE ? SHOWN_BEFORE : preceding;
  const lead = before < preceding ? '…' : '';
  const [rest = ''] = text.slice(start - before, start - before + SHOWN_IN_ALL + 1).split(/[\r\n]/);
  const code = lead + printable(rest.length > SHOWN_IN_ALL ? `${rest.slice(0, SHOWN_IN_ALL)}…` : rest);
  return { code, indent: lead.length + before, width: Math.max(1, Math.min(end - start, rest.length - before)) };
}

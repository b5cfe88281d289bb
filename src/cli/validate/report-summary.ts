// `--format summary`: the report on a whole data set, for a terminal.
import type { Severity } from '../../issues/rule.js';
import { grouped, plural } from '../../issues/wording.js';
import type { Cause, Location } from '../../report/causes.js';
import { describeIssues, describeResources } from '../../report/counts.js';
import { filledCount, neverFilled } from '../../report/coverage.js';
import type { DataSetReport } from '../../report/survey.js';
import {
  describeGaps,
  describeLocation,
  describeProfiles,
  describeReferences,
  describeType,
} from '../../report/wording.js';
import { remedyFor } from '../../report/wording.js';
import { paintVerdict, printable, type Colors } from '../terminal.js';

/** How many causes of each kind are listed. The HTML report has them all. */
const MOST = { errors: 25, warnings: 10, notes: 5, unchecked: 10, references: 10 };
const MOST_PLACES = 3;
const INDENT = ' '.repeat(10);

export function summaryLines(report: DataSetReport, level: Severity, colors: Colors): string[] {
  const { causes, counts, references, coverage, suppressed } = report;
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [colors.bold(title), ...lines, ''] : [];
  const entry = (count: number, text: string, paint = colors.bold): string =>
    `${paint(grouped(count).padStart(8))}  ${printable(text)}`;
  const detail = (text: string): string => INDENT + colors.dim(printable(text));
  const places = (locations: Location[]): string =>
    locations
      .slice(0, MOST_PLACES)
      .map((location, at) =>
        location.file === locations[at - 1]?.file ? `line ${location.line}` : describeLocation(location),
      )
      .join(', ');

  const problem =
    (paint: Colors['red']) =>
    (cause: Cause): string[] => [
      entry(cause.resources, cause.message, paint),
      detail(`${cause.elements.join(', ')} [${cause.rule}] at ${places(cause.locations)}`.trim()),
    ];
  const unchecked = (cause: Cause): string[] => [
    entry(
      cause.resources,
      `${cause.message} ${remedyFor(cause) ?? ''}`.trim(),
      cause.undecided ? colors.yellow : colors.blue,
    ),
    detail(`${cause.undecided ? 'Leaves verdicts incomplete. ' : ''}${cause.elements.join(', ')} [${cause.rule}]`),
  ];
  const broken = firstOf(references.broken, MOST.references, ({ count, message, samples }) => [
    entry(count, message, colors.yellow),
    detail(`at ${places(samples.map(({ location }) => location))}`),
  ]);
  const covered = coverage.map((profile) => {
    const never = neverFilled(profile);
    const share = `${filledCount(profile)}/${profile.elements.length}`.padStart(8);
    return `${colors.bold(share)}  ${printable(profile.name + (never.length > 0 ? `, never filled: ${never.join(', ')}` : ''))}`;
  });

  const warnings = level === 'error' ? [] : causes.warnings;
  const notes = level === 'information' ? causes.notes : [];
  return [
    ...section('Verdicts', verdictTable(report, colors)),
    ...section('Errors, by the number of resources', firstOf(causes.errors, MOST.errors, problem(colors.red))),
    ...section('Warnings', firstOf(warnings, MOST.warnings, problem(colors.yellow))),
    ...section('Notes', firstOf(notes, MOST.notes, problem(colors.blue))),
    ...section(
      'Suppressed',
      suppressed.map(({ reason, count }) => entry(count, reason)),
    ),
    ...section('Must-support coverage', covered),
    ...section('References', [`  ${describeReferences(references)}`, ...broken]),
    ...section('Not checked', [
      ...describeGaps(report).map((gap) => `  ${printable(gap)}`),
      ...firstOf(causes.unchecked, MOST.unchecked, unchecked),
    ]),
    `${paintVerdict(report.verdict, colors)}: ${describeResources(counts)} (FHIR ${report.fhirVersion}): ${describeIssues(counts)}.`,
    '',
  ];
}

function firstOf<T>(items: readonly T[], most: number, describe: (item: T) => string[]): string[] {
  const lines = items.slice(0, most).flatMap(describe);
  if (items.length <= most) return lines;
  return [...lines, `${INDENT}… and ${plural(items.length - most, 'more cause')}, which --format html lists.`];
}

function verdictTable({ verdicts }: DataSetReport, colors: Colors): string[] {
  if (verdicts.length === 0) return [];
  const rows = verdicts.map((row) => {
    const profiles = describeProfiles(row) + (row.matched > 0 ? ` (${grouped(row.matched)} matched)` : '');
    return [describeType(row), printable(profiles), ...[row.invalid, row.incomplete, row.valid].map(grouped)];
  });
  const table = [['Type', 'Profile', 'invalid', 'incomplete', 'valid'], ...rows];
  const paints = [String, String, colors.red, colors.yellow, colors.green];
  const widths = paints.map((_, column) => Math.max(...table.map((cells) => cells[column]?.length ?? 0)));
  return table.map((cells, line) => {
    const padded = cells.map((cell, column) => {
      const text = column < 2 ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[column] ?? 0);
      return line === 0 || cell === '0' ? colors.dim(text) : paints[column]?.(text);
    });
    return `  ${padded.join('  ')}`;
  });
}

import type { AffectedExample, Change, Comparison } from '../compare/change.js';
import { countChanges, isBreaking } from '../compare/compare.js';
import { describeChange, impactsOf } from '../compare/describe.js';
import { changeLabels } from '../i18n/labels.js';
import { printable, type Colors } from './terminal.js';

const labels = changeLabels('en');
const LONGEST_VALUE = 400;
const IMPACT_CODES = { senders: 'breaking-for-senders', receivers: 'breaking-for-receivers', compatible: 'compatible' };

export function jsonReport(comparison: Comparison): string {
  const { before, after, artifacts, examples, examplesChecked, missingDependencies } = comparison;
  const changes = artifacts.flatMap(({ resourceType, url, changes: own }) =>
    own.map((change) => ({
      resourceType,
      url,
      element: change.element,
      property: change.property,
      before: change.before,
      after: change.after,
      impact: impactsOf(change).map((impact) => IMPACT_CODES[impact]),
      reason: labels.reasons[change.reason],
    })),
  );
  const affected = examples.map(({ slug, verdict, issues }) => ({
    example: slug,
    verdict,
    issues: issues.map(({ rule, severity, path, message }) => ({ rule, severity, path, message })),
  }));
  const report = {
    old: before,
    new: after,
    breaking: isBreaking(comparison),
    counts: countChanges(comparison),
    changes,
  };
  return JSON.stringify({ ...report, examplesChecked, examples: affected, missingDependencies }, undefined, 2);
}

export function textReport(comparison: Comparison, colors: Colors): string {
  const { before, after, artifacts, examples, examplesChecked, missingDependencies } = comparison;
  const counts = countChanges(comparison);
  const totals = (['senders', 'receivers', 'compatible'] as const)
    .filter((impact) => counts[impact] > 0)
    .map((impact) => `${counts[impact]} ${labels.impacts[impact].toLowerCase()}`);
  const blocks = [
    [printable(`${before.packageId}#${before.version} → ${after.packageId}#${after.version}`)],
    ...artifacts.map(({ resourceType, url, changes }) => [
      colors.bold(printable(`${resourceType} ${url}`)),
      ...changes.map((change) => changeLine(change, colors)),
    ]),
    ...examples.map((example) => exampleLines(example, colors)),
    [
      ...(missingDependencies.length > 0 ? [printable(`${labels.missing} ${missingDependencies.join(', ')}`)] : []),
      labels.examplesChecked(examplesChecked, examples.filter(({ verdict }) => verdict === 'invalid').length),
      totals.length > 0 ? `Changes: ${totals.join(', ')}.` : labels.none,
    ],
  ];
  return blocks.map((lines) => lines.join('\n')).join('\n\n');
}

function changeLine(change: Change, colors: Colors): string {
  const impact = impactsOf(change)
    .map((one) => labels.impacts[one].toLowerCase())
    .join(', ');
  const what = [change.element && `${change.element}: `, ...describeChange(change, labels, shortened)].join('');
  const paint = change.breaks.length > 0 ? colors.red : colors.green;
  return `  ${paint(`[${impact}]`)} ${printable(what)}. ${colors.dim(labels.reasons[change.reason])}`;
}

function shortened(value: string): string {
  return value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}… (--format json has the rest)` : value;
}

function exampleLines({ slug, verdict, issues }: AffectedExample, colors: Colors): string[] {
  const paint = verdict === 'invalid' ? colors.red : colors.yellow;
  return [
    `${colors.bold(printable(`Example ${slug}`))}: ${paint(labels.verdicts[verdict].toLowerCase())}`,
    ...issues.map(({ rule, path, message }) => printable(`  ${path}: ${message} (${rule})`)),
  ];
}

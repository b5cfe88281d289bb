import { ruleId } from '../../../../guide/addresses/section-ids.js';
import type { Finding, Guide } from '../../../../guide/model.js';
import { countFindings, type FindingCounts } from '../../../../guide/checks/qa.js';
import { ALL_RULES } from '../../../../issues/catalogue.js';
import type { Rule, Severity } from '../../../../issues/rule.js';
import { pageHref } from '../../../layout/navigation.js';
import type { ShownIssue } from '../issue-list.js';

export interface QaReport {
  counts: FindingCounts;
  /** Sorted by severity, then by count. */
  rules: RuleTally[];
  /** Sorted by severity, then by file name. */
  files: FileReport[];
  suppressed: Suppression[];
  /** Every rule that the report names. */
  explained: Rule[];
}

export interface RuleTally {
  rule: string;
  severity: Severity;
  count: number;
  files: number;
}

export interface Listing {
  issues: ShownIssue[];
  /** How many more there are than the page shows. */
  omitted: number;
}

export interface FileReport extends Listing {
  file: string;
  page?: { title: string; href: string };
  counts: FindingCounts;
}

export interface Suppression extends Listing {
  reason: string;
}

const SEVERITY_ORDER: Record<Severity, number> = { fatal: 0, error: 0, warning: 1, information: 2 };
const MOST_LISTED = 200;

export function qaReport({ findings, artifacts, pages }: Guide): QaReport {
  const targets = new Map(
    [...pages, ...artifacts].map((each) => [each.slug, { title: each.title, href: pageHref(each) }]),
  );
  const open = findings
    .filter(({ suppressed }) => suppressed === undefined)
    .sort(
      (a, b) =>
        SEVERITY_ORDER[a.severity] - SEVERITY_ORDER[b.severity] ||
        a.file.localeCompare(b.file, 'en') ||
        (a.line ?? 0) - (b.line ?? 0),
    );
  const files = groupBy(open, ({ file }) => file).map(([file, all]) => {
    // A FSH file may hold many artifacts, so link to a page only if all the findings are about the same one.
    const [slug, ...others] = new Set(all.map((each) => each.slug));
    const page = slug !== undefined && others.length === 0 ? targets.get(slug) : undefined;
    return { file, page, counts: countFindings(all), ...listing(all, false) };
  });
  const known = findings.filter(({ suppressed }) => suppressed !== undefined);
  const suppressed = groupBy(known, (each) => each.suppressed ?? '').map(([reason, all]) => ({
    reason,
    ...listing(all, true),
  }));
  const named = new Set(findings.map(({ rule }) => rule));
  const explained = ALL_RULES.filter(({ id }) => named.has(id));
  return { counts: countFindings(findings), rules: tallies(open), files, suppressed, explained };
}

export function explanationHref(rule: string): string {
  return `#${ruleId(rule)}`;
}

function tallies(findings: Finding[]): RuleTally[] {
  return groupBy(findings, ({ rule, severity }) => `${rule} ${severity}`)
    .map(([, all]) => ({
      rule: all[0].rule,
      severity: all[0].severity,
      count: all.length,
      files: new Set(all.map(({ file }) => file)).size,
    }))
    .sort((a, b) => SEVERITY_ORDER[a.severity] - SEVERITY_ORDER[b.severity] || b.count - a.count);
}

function listing(findings: Finding[], namesFiles: boolean): Listing {
  const issues = findings.slice(0, MOST_LISTED).map(({ severity, rule, message, path, line, file }) => ({
    severity,
    rule,
    explanationHref: explanationHref(rule),
    message,
    path,
    line,
    file: namesFiles ? file : undefined,
  }));
  return { issues, omitted: findings.length - issues.length };
}

function groupBy(findings: Finding[], keyOf: (finding: Finding) => string): [string, [Finding, ...Finding[]]][] {
  const groups = new Map<string, [Finding, ...Finding[]]>();
  for (const finding of findings) {
    const group = groups.get(keyOf(finding));
    if (group) group.push(finding);
    else groups.set(keyOf(finding), [finding]);
  }
  return [...groups];
}

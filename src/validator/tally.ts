import { LIMITS } from '../fhir/limits.js';
import type { Rule } from '../issues/rule.js';
import { LIMIT } from '../issues/rules/outcome.js';
import { isError } from '../issues/verdict.js';
import { inputIssue, isUndecided, type Finding } from './findings.js';
import type { Issue } from '../issues/issue.js';
import { plural, quote } from '../issues/wording.js';

/** A large Bundle would otherwise say thousands of times that LOINC is not available. */
const MOST_NOTICES_OF_A_RULE = 20;

/** Thrown to end a validation that has already found more errors than can be reported. */
export class TooManyErrors extends Error {}

/** Counts findings against the limits. Errors and undecided findings are kept first, so the verdict does not change. */
export class Tally {
  errors = 0;
  private warnings = 0;
  private readonly undecided: Rule[] = [];
  private readonly notices = new Map<Rule, number>();
  /** The rules of which an undecided finding was left out. */
  private hidden?: Set<Rule>;

  /** With `listsAll`, only errors have a limit. */
  constructor(private readonly listsAll = false) {}

  /** Whether the finding is to be kept. */
  admit(finding: Finding): boolean {
    if (isError(finding)) {
      if (++this.errors > LIMITS.issues) throw new TooManyErrors();
      return true;
    }
    const isKept = this.listsAll || this.isWithinLimits(finding);
    if (!isKept && isUndecided(finding)) (this.hidden ??= new Set()).add(finding.rule);
    return isKept;
  }

  private isWithinLimits(finding: Finding): boolean {
    // The first undecided finding of each rule is kept whatever the counts, since the verdict rests on it.
    if (isUndecided(finding) && !this.undecided.includes(finding.rule)) {
      this.undecided.push(finding.rule);
      return true;
    }
    if (finding.severity === 'warning') return ++this.warnings <= LIMITS.issues;
    const count = (this.notices.get(finding.rule) ?? 0) + 1;
    this.notices.set(finding.rule, count);
    return count <= MOST_NOTICES_OF_A_RULE;
  }

  /** The issues within the limit, in the order of the text, and then an account of what was left out. */
  close(issues: Issue[], path: string): Issue[] {
    const isOver = !this.listsAll && issues.length > LIMITS.issues;
    const rank = (issue: Issue): number => (isError(issue) ? 0 : issue.undecided ? 1 : 2);
    const kept = isOver ? issues.toSorted((a, b) => rank(a) - rank(b)).slice(0, LIMITS.issues) : issues;
    const start = (issue: Issue | undefined): number => issue?.range?.start ?? 0;
    if (kept.some((issue, at) => at > 0 && start(issue) < start(kept[at - 1])))
      kept.sort((a, b) => start(a) - start(b));
    for (const [rule, count] of this.notices) {
      if (count <= MOST_NOTICES_OF_A_RULE) continue;
      const { id, summary, unchecked } = rule;
      const message = `${plural(count - MOST_NOTICES_OF_A_RULE, 'more issue')} of the rule ${quote(id)} went unlisted: ${summary}`;
      kept.push(
        inputIssue({ ...LIMIT.notices, unchecked, advisory: this.hidden?.has(rule) ? undefined : true }, message, path),
      );
    }
    if (isOver || Math.max(this.errors, this.warnings) > LIMITS.issues) {
      const message = `Only ${plural(LIMITS.issues, 'issue')} are reported for one document, errors first. Mend these and check again.`;
      // Short of too many errors, every check was run, so leaving warnings unlisted does not change the verdict.
      const isDecided = this.errors <= LIMITS.issues && !this.hidden;
      kept.push(inputIssue({ ...LIMIT.issues, advisory: isDecided || undefined }, message, path));
    }
    return kept;
  }
}

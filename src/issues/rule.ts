import type { OperationOutcomeIssue } from '../fhir/types.js';

export type Severity = 'fatal' | 'error' | 'warning' | 'information';

/** A kind of issue. Its id is stable: users suppress by it, and docs/rules.md lists it. */
export interface Rule {
  id: string;
  code: OperationOutcomeIssue['code'];
  /** The usual severity; a binding's strength or a constraint's grade may set another. */
  severity: Severity;
  /** One sentence for the rule list. */
  summary: string;
  /** The issue says that something could not be checked, not that it is wrong. */
  unchecked?: true;
  /** What goes unchecked here does not make a verdict incomplete. */
  advisory?: true;
}

/**
 * `unchecked` is information that something could not be checked, and `unchecked-warning` is a warning that says so.
 * Both make a verdict incomplete. `unchecked-advisory` is information that does not.
 */
type Grade = Severity | 'unchecked' | 'unchecked-warning' | 'unchecked-advisory';

/** Declares a rule. Every rule is declared with this, in a file of `rules/` that the catalogue lists. */
export function rule(id: string, grade: Grade, code: Rule['code'], summary: string): Rule {
  if (grade === 'unchecked') return { id, code, severity: 'information', summary, unchecked: true };
  if (grade === 'unchecked-advisory') return { ...rule(id, 'unchecked', code, summary), advisory: true };
  if (grade === 'unchecked-warning') return { id, code, severity: 'warning', summary, unchecked: true };
  return { id, code, severity: grade, summary };
}

import type { Severity } from '../issues/issue.js';
import type { Finding, Place } from './model.js';

/** What a build checks beyond the validator's rules, with the usual severity. docs/authoring.md explains each. */
export const GUIDE_RULES = {
  'source-unreadable': 'error',
  'source-encoding': 'warning',
  'source-unsupported': 'warning',
  'source-missing': 'error',
  'source-duplicate': 'error',
  'source-setting': 'warning',
  'source-id': 'warning',
  'source-fhir-version': 'information',
  'dependency-missing': 'warning',
  'dependency-version': 'information',
  'fsh-error': 'error',
  'fsh-warning': 'warning',
  'profile-snapshot': 'error',
  'profile-slicing': 'warning',
  'canonical-unresolved': 'error',
  'example-not-invalid': 'error',
  'example-target': 'warning',
  'example-reference': 'information',
  'page-liquid': 'error',
  'page-include': 'error',
  'page-diagram': 'warning',
  'page-unsupported': 'warning',
  'link-broken': 'warning',
  'link-anchor': 'warning',
  'suppression-reason': 'warning',
} as const satisfies Record<string, Severity>;

export type GuideRule = keyof typeof GUIDE_RULES;

export function finding(rule: GuideRule, place: Place, message: string, details: Partial<Finding> = {}): Finding {
  return { rule, severity: GUIDE_RULES[rule], message, ...place, ...details };
}

/** `a`, `b` and 3 more. */
export function listOf(names: Iterable<string>, most = 8): string {
  const all = [...new Set(names)];
  const shown = all.slice(0, most).map((name) => `\`${name}\``);
  return shown.join(', ') + (all.length > most ? ` and ${all.length - most} more` : '');
}

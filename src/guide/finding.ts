import type { Rule } from '../issues/rule.js';
import type { Finding, Place } from './model.js';

export function finding(rule: Rule, place: Place, message: string, details: Partial<Finding> = {}): Finding {
  return { rule: rule.id, severity: rule.severity, message, ...place, ...details };
}

/** Lists names for a message: "`a`, `b` and 3 more". */
export function listOf(names: Iterable<string>, most = 8): string {
  const all = [...new Set(names)];
  const shown = all.slice(0, most).map((name) => `\`${name}\``);
  return shown.join(', ') + (all.length > most ? ` and ${all.length - most} more` : '');
}

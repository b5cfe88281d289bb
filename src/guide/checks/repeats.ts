import { ARTIFACT, EXAMPLE } from '../../issues/rules/build/artifacts.js';
import type { Finding } from '../model.js';
import { listOf } from '../finding.js';

/** Where many places lack the same definition or example, keeps the finding at the first and names the others in it. */
export function withoutRepeatedGaps(findings: readonly Finding[]): Finding[] {
  const isGap = ({ rule, severity, suppressed }: Finding): boolean =>
    suppressed === undefined &&
    ([EXAMPLE.reference.id, ARTIFACT.unchecked.id].includes(rule) ||
      (severity === 'warning' && /-(unchecked|unusable)$/.test(rule)));
  const alike = new Map<string, Finding[]>();
  for (const each of findings.filter(isGap)) {
    const known = alike.get(each.message);
    if (known) known.push(each);
    else alike.set(each.message, [each]);
  }
  return findings.flatMap((each) => {
    if (!isGap(each)) return [each];
    const [first, ...others] = alike.get(each.message) ?? [];
    if (first !== each) return [];
    if (others.length === 0) return [each];
    const places = others.length === 1 ? 'one more place' : `${others.length} more places`;
    const where = listOf(others.map(({ slug, file }) => slug ?? file));
    return [{ ...each, message: `${each.message} The same holds for ${places}, in ${where}.` }];
  });
}

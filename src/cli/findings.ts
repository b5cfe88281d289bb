import type { Finding, Project } from '../guide/model.js';
import { countFindings } from '../guide/checks/qa.js';
import { plural } from '../issues/wording.js';
import { paintSeverity, placeOf, printable, type Colors } from './terminal.js';

const MOST_SHOWN = 10;

export function qaSummary({ guides }: Project): string {
  const { errors, warnings, information, suppressed } = countFindings(guides.flatMap(({ findings }) => findings));
  return `QA: ${plural(errors, 'error')}, ${plural(warnings, 'warning')}, ${plural(information, 'note')}, ${suppressed} suppressed`;
}

/** The findings that matter most: those about the guide as a whole, such as a missing dependency, and then errors. */
export function describeFindings(findings: readonly Finding[], colors: Colors): string[] {
  const rank = ({ slug, severity }: Finding): number => (slug === undefined ? 0 : 2) + (severity === 'warning' ? 1 : 0);
  const shown = findings.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_SHOWN);
  const lines = shown.map(({ severity, message, rule, ...place }) => {
    return `${colors.bold(placeOf(place))} ${paintSeverity(severity, colors)(severity)} ${printable(message)} ${colors.dim(`[${rule}]`)}`;
  });
  return findings.length > shown.length ? [...lines, `… and ${findings.length - shown.length} more in qa.html`] : lines;
}

import type { Definitions } from '../../../fhir/definitions.js';
import { EXTENSION } from '../../../issues/rules/extensions.js';
import { isError } from '../../../issues/verdict.js';
import { quote } from '../../../issues/wording.js';
import type { Finding } from '../../findings.js';

/** An error that rests on a bundled definition is only a warning where a guide depends on another version of it. */
export function allowForPinnedVersion(finding: Finding, definitions: Definitions): Finding {
  const { source } = finding.details;
  const pinned = source && isError(finding) ? definitions.pinnedPackageOf(source.profile) : undefined;
  if (pinned === undefined) return finding;
  const message = `${finding.message} This is by Igloo's bundled definition, which stands in for that of ${quote(pinned)}. Supply that package to be sure.`;
  return { ...finding, rule: EXTENSION.otherVersion, severity: 'warning', message };
}

// The words that the terminal's summary and the HTML report share.
import { grouped, plural } from '../issues/wording.js';
import type { Cause, Location } from './causes.js';
import { describeOmission, leavesUndecided } from './inputs/batch.js';
import type { ReferenceSummary } from './reference-index.js';
import type { VerdictRow } from './survey-batch.js';
import type { DataSetReport } from './survey.js';

const MOST_PASSED_OVER = 10;

export function describeLocation({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}

export function describeType({ type }: VerdictRow): string {
  return type || '(not a resource)';
}

export function describeProfiles({ type, profiles }: VerdictRow): string {
  return profiles.map(({ name }) => name).join(', ') || (type ? 'no profile, only FHIR' : '');
}

export function describeReferences({ resolved, notFollowed, broken }: ReferenceSummary): string {
  const total = (problem: string): string =>
    grouped(broken.reduce((sum, group) => sum + (group.problem === problem ? group.count : 0), 0));
  const others =
    notFollowed > 0 ? ` Not followed (to other servers, or by identifier or search): ${grouped(notFollowed)}.` : '';
  return `Found in the data: ${grouped(resolved)}. Leading nowhere: ${total('missing')}. To the wrong type: ${total('wrong-type')}.${others}`;
}

/** Advice on how to make an unchecked terminology check possible, unless the message already gives it. */
export function remedyFor({ rule, message, unchecked }: Cause): string | undefined {
  if (!unchecked || !/^(code|binding|valueset)-/.test(rule) || /--(ig|tx)\b/.test(message)) return undefined;
  return /value set `[^`]*` is not available/.test(message)
    ? 'Supply the package that has the value set with `--ig`, or ask a terminology server with `--tx`.'
    : "Supply the code system's release with `--ig`, or ask a terminology server with `--tx`.";
}

/** A sentence for each file that was not checked and each missing dependency. */
export function describeGaps({ counts, omissions, missingDependencies }: DataSetReport): string[] {
  const harmless = omissions.filter((omission) => !leavesUndecided(omission));
  const rest = harmless.slice(MOST_PASSED_OVER).map(({ file }) => file);
  return [
    ...(counts.resources === 0 ? ['No resource was found in the input.'] : []),
    ...omissions.filter(leavesUndecided).map(describeOmission),
    ...missingDependencies.map((name) => `The dependency \`${name}\` is missing. Supply it with \`--ig\`.`),
    ...harmless.slice(0, MOST_PASSED_OVER).map(describeOmission),
    ...(rest.length > 0 ? [`${plural(rest.length, 'more file')} held no resources: ${rest.join(', ')}.`] : []),
  ];
}

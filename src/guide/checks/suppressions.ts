import { textsOf } from '../../fhir/loose-json.js';
import { SUPPRESSION } from '../../issues/rules/build/sources.js';
import type { Finding } from '../model.js';
import { finding } from '../finding.js';
import { readText, type SourceText } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';
import { counterpartOf } from './publisher-wording.js';
import { withoutRepeatedGaps } from './repeats.js';

interface Suppression {
  reason: string;
  matches(traits: Traits): boolean;
}

/** What an entry can name of a finding. */
interface Traits {
  ids: string[];
  places: string[];
  message: string;
  isError: boolean;
}

/** A guide's findings in the order of its files, each once, with the reason for those that it suppresses. */
export function settleFindings({ findings, suppressions: file }: GuideSource): Finding[] {
  const suppressions = file ? readSuppressions(readText(file, findings), findings) : [];
  // What is written once in an include is met on every page that includes it.
  const key = ({ file, line, column, rule, path, message }: Finding): string =>
    [file, line, column, rule, path, message].join('\n');
  const distinct = new Map(findings.toReversed().map((each) => [key(each), each]));
  const settled = [...distinct.values()]
    .reverse()
    .map((each) => {
      const traits = traitsOf(each);
      const suppressed = suppressions.find(({ matches }) => matches(traits))?.reason;
      return suppressed === undefined ? each : { ...each, suppressed };
    })
    .sort((a, b) => (a.file === b.file ? (a.line ?? 0) - (b.line ?? 0) : a.file < b.file ? -1 : 1));
  return withoutRepeatedGaps(settled);
}

/** The IG Publisher's `ignoreWarnings.txt`: comment lines give the reason for the entries that follow them. */
function readSuppressions({ name, text }: SourceText, findings: Finding[]): Suppression[] {
  const suppressions: Suppression[] = [];
  let reason = '';
  let continuesReason = false;
  for (const [index, line] of text
    .split('\n')
    .map((each) => each.trim())
    .entries()) {
    const isComment = line.startsWith('#');
    if (isComment) reason = `${continuesReason ? reason : ''} ${line.replace(/^#+\s*/, '')}`.trim();
    continuesReason = isComment;
    if (isComment || line === '' || line.startsWith('==')) continue;
    if (reason) suppressions.push({ reason, matches: matcherOf(line) });
    else {
      const message = 'This entry has no reason, so it suppresses nothing. Put a line that begins with `# ` above it.';
      findings.push(finding(SUPPRESSION.reason, { file: name, line: index + 1 }, message));
    }
  }
  return suppressions;
}

/** Only an entry that names both a rule and an artifact or page can suppress an error. */
function matcherOf(written: string): Suppression['matches'] {
  const entry = plain(written);
  const isEntry = wildcard(entry);
  const [name, ...rest] = entry.split(/\s+/);
  const isPlace = wildcard(rest.join(' '));
  const counterpart = counterpartOf(entry);
  const isCounterpart = ({ ids, places, message }: Traits): boolean =>
    counterpart !== undefined &&
    ids.some((id) => counterpart.ids.includes(id)) &&
    message.includes(counterpart.subject) &&
    (counterpart.slug === undefined || places.includes(counterpart.slug));
  return ({ ids, places, message, isError }) =>
    (rest.length > 0 && ids.some((id) => id === name) && places.some(isPlace)) ||
    (!isError && (ids.some(isEntry) || isEntry(message) || isCounterpart({ ids, places, message, isError })));
}

function traitsOf({ rule, invariant, slug, file, message, severity }: Finding): Traits {
  return {
    ids: textsOf([rule, invariant]).map(plain),
    places: textsOf([slug, file]).map(plain),
    message: plain(message),
    isError: severity === 'error' || severity === 'fatal',
  };
}

/** Case and the backticks around names do not count. */
function plain(text: string): string {
  return text.toLowerCase().replaceAll('`', '');
}

/** `%` at either end stands for any text. */
function wildcard(pattern: string): (text: string) => boolean {
  const core = pattern.replace(/^%|%$/g, '');
  if (pattern.startsWith('%'))
    return pattern.endsWith('%') ? (text) => text.includes(core) : (text) => text.endsWith(core);
  return pattern.endsWith('%') ? (text) => text.startsWith(core) : (text) => text === core;
}

import type { Finding } from '../model.js';
import { finding } from '../rules.js';
import { readText, type SourceText } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';

interface Suppression {
  reason: string;
  matches(finding: Finding): boolean;
}

/** A guide's findings in the order of its files, each once, with the reason for those that it suppresses. */
export function settleFindings({ findings, suppressions: file }: GuideSource): Finding[] {
  const suppressions = file ? readSuppressions(readText(file, findings), findings) : [];
  // What is written once in an include is met on every page that includes it.
  const key = ({ file, line, column, rule, path, message }: Finding): string =>
    [file, line, column, rule, path, message].join('\n');
  const distinct = new Map(findings.toReversed().map((each) => [key(each), each]));
  return [...distinct.values()]
    .reverse()
    .map((each) => {
      const suppressed = suppressions.find(({ matches }) => matches(each))?.reason;
      return suppressed === undefined ? each : { ...each, suppressed };
    })
    .sort((a, b) => (a.file === b.file ? (a.line ?? 0) - (b.line ?? 0) : a.file < b.file ? -1 : 1));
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
      findings.push(finding('suppression-reason', { file: name, line: index + 1 }, message));
    }
  }
  return suppressions;
}

/** Only an entry that names both a rule and an artifact or page can suppress an error. */
function matcherOf(entry: string): Suppression['matches'] {
  const isEntry = wildcard(entry);
  const [name = '', place, ...rest] = entry.split(/\s+/);
  const isPlace = place !== undefined && rest.length === 0 ? wildcard(place) : (): boolean => false;
  return ({ rule, invariant, message, slug, file, severity }) => {
    const isNamed = [rule, invariant].some((id) => id?.toLowerCase() === name.toLowerCase());
    if (isNamed && [slug, file].some(isPlace)) return true;
    return severity !== 'error' && severity !== 'fatal' && [rule, invariant, message].some(isEntry);
  };
}

/** `%` at either end stands for any text. Case and the backticks around names do not count. */
function wildcard(pattern: string): (text: string | undefined) => boolean {
  const plain = (text: string): string => text.toLowerCase().replaceAll('`', '');
  const core = plain(pattern.replace(/^%|%$/g, ''));
  const [openStart, openEnd] = [pattern.startsWith('%'), pattern.endsWith('%')];
  return (written) => {
    if (written === undefined) return false;
    const text = plain(written);
    if (openStart) return openEnd ? text.includes(core) : text.endsWith(core);
    return openEnd ? text.startsWith(core) : text === core;
  };
}

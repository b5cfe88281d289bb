// The format of `ignoreWarnings.txt`, which `igloo validate --suppress` reads too.
import { counterpartOf } from './publisher-wording.js';

export interface Suppression {
  reason: string;
  matches(traits: Traits): boolean;
}

/** What an entry can name of a finding. */
export interface Traits {
  ids: string[];
  places: string[];
  message: string;
  isError: boolean;
}

export const NO_REASON =
  'This entry has no reason, so it suppresses nothing. Put a line that begins with `# ` above it.';

/** The IG Publisher's `ignoreWarnings.txt`: comment lines give the reason for the entries that follow them. */
export function parseSuppressions(text: string): { suppressions: Suppression[]; linesWithoutReason: number[] } {
  const linesWithoutReason: number[] = [];
  const suppressions: Suppression[] = [];
  let reason = '';
  let continuesReason = false;
  for (const [index, line] of text
    .split(/\r\n?|\n/)
    .map((each) => each.trim())
    .entries()) {
    const isComment = line.startsWith('#');
    if (isComment) reason = `${continuesReason ? reason : ''} ${line.replace(/^#+\s*/, '')}`.trim();
    continuesReason = isComment;
    if (isComment || line === '' || line.startsWith('==')) continue;
    if (reason) suppressions.push({ reason, matches: matcherOf(line) });
    else linesWithoutReason.push(index + 1);
  }
  return { suppressions, linesWithoutReason };
}

/** The reason of the first entry that suppresses a finding. */
export function reasonFor(
  { ids, places, message, isError }: Traits,
  suppressions: readonly Suppression[],
): string | undefined {
  const traits = { ids: ids.map(plain), places: places.map(plain), message: plain(message), isError };
  return suppressions.find(({ matches }) => matches(traits))?.reason;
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

/** Case, the encoding of accents and the backticks around names are ignored. */
function plain(text: string): string {
  return text.normalize().toLowerCase().replaceAll('`', '');
}

/** `%` at either end stands for any text. */
function wildcard(pattern: string): (text: string) => boolean {
  const core = pattern.replace(/^%|%$/g, '');
  if (pattern.startsWith('%'))
    return pattern.endsWith('%') ? (text) => text.includes(core) : (text) => text.endsWith(core);
  return pattern.endsWith('%') ? (text) => text.startsWith(core) : (text) => text === core;
}

import sushi, { type fshtypes } from 'fsh-sushi';
import type { Place } from '../model.js';
import { listOf } from '../finding.js';
import type { FshMessage } from './compilation.js';
import type { Absentee, Entity } from './orphans.js';

/** The guide reports this itself, for resources of any source. */
const SAME_ID = /^Multiple .* must have a unique id\.$/s;
const NAME = /[\w.-]*\w/g;

/** SUSHI has one log for the whole process. This empties it, and keeps it off the terminal. */
export function startLog(): void {
  const { logger, errorsAndWarnings: log } = sushi.utils;
  for (const transport of logger.transports) transport.silent = true;
  log.reset();
  log.shouldTrack = true;
}

/** Each absent definition, then what SUSHI has logged. */
export function loggedMessages(heirs = new Map<Entity, Absentee>()): FshMessage[] {
  const { errors, warnings } = sushi.utils.errorsAndWarnings;
  const messageOf = ({ message, input: file, location }: (typeof errors)[number]): FshMessage => ({
    severity: 'warning',
    message,
    place: placeOf({ file, location }),
  });
  const absenteeBehind = blamer(heirs);
  return [
    ...[...new Set(heirs.values())].map(absenceMessage),
    ...errors
      .filter(({ message }) => !SAME_ID.test(message))
      .map(messageOf)
      .map((each): FshMessage => ({ ...each, severity: 'error', absentee: absenteeBehind(each) })),
    ...warnings.map(messageOf),
  ];
}

export function placeOf({ file, location }: fshtypes.SourceInfo): Place | undefined {
  return file ? { file, line: location?.startLine, column: location?.startColumn } : undefined;
}

function absenceMessage({ name, type, orphans }: Absentee): FshMessage {
  const names = listOf(orphans.map((orphan) => orphan.name));
  const effect = type
    ? `\`${type}\` stands in for it in ${names}, and examples that rest on it are not checked`
    : `${names} and what rests on it cannot be compiled`;
  const message = `The definition \`${name}\` was not found, so ${effect}.`;
  return { severity: 'error', message, place: placeOf(orphans[0]?.sourceInfo ?? {}), absentee: name };
}

/** An error is down to an absent definition if it is in an heir, or names one that has no type and so fits nowhere. */
function blamer(heirs: Map<Entity, Absentee>): (error: FshMessage) => string | undefined {
  const lineOf = (place: Place | undefined): string => `${place?.file}:${place?.line}`;
  const byLineOrName = new Map<string, string>();
  for (const [entity, { name, type }] of heirs) {
    const parts = [entity, ...('rules' in entity ? entity.rules : [])];
    const lines = parts.flatMap(({ sourceInfo }) => placeOf(sourceInfo) ?? []).map(lineOf);
    for (const key of type ? lines : [...lines, entity.name, entity.id]) byLineOrName.set(key, name);
  }
  return ({ place, message }) =>
    [lineOf(place), ...(message.match(NAME) ?? [])].map((key) => byLineOrName.get(key)).find(Boolean);
}

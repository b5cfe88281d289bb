import sushi, { type fshtypes } from 'fsh-sushi';
import type { Place } from '../model.js';
import { listOf } from '../finding.js';
import type { FshMessage } from './compilation.js';
import type { MissingBase, Entity } from './missing-bases.js';
import { lineOf } from './rule-places.js';

/** SUSHI's message about duplicate ids is dropped: Igloo makes that check itself, for JSON and XML resources too. */
const SAME_ID = /^Multiple .* must have a unique id\.$/s;
const NAME = /[\w.-]*\w/g;

/** SUSHI has one log for the whole process. This empties it, and keeps it off the terminal. */
export function startLog(): void {
  const { logger, errorsAndWarnings: log } = sushi.utils;
  for (const transport of logger.transports) transport.silent = true;
  log.reset();
  log.shouldTrack = true;
}

/** One error for each missing base, followed by the errors and warnings that SUSHI has logged. */
export function loggedMessages(missingBases = new Map<Entity, MissingBase>()): FshMessage[] {
  const { errors, warnings } = sushi.utils.errorsAndWarnings;
  const messageOf = ({ message, input: file, location }: (typeof errors)[number]): FshMessage => ({
    severity: 'warning',
    message,
    place: placeOfSourceInfo({ file, location }),
  });
  const missingBaseOf = missingBaseFinder(missingBases);
  return [
    ...[...new Set(missingBases.values())].map(missingBaseMessage),
    ...errors
      .filter(({ message }) => !SAME_ID.test(message))
      .map(messageOf)
      .map((each): FshMessage => ({ ...each, severity: 'error', missingBase: missingBaseOf(each) })),
    ...warnings.map(messageOf),
  ];
}

export function placeOfSourceInfo({ file, location }: fshtypes.SourceInfo): Place | undefined {
  return file ? { file, line: location?.startLine, column: location?.startColumn } : undefined;
}

function missingBaseMessage({ name, type, children }: MissingBase): FshMessage {
  const names = listOf(children.map((child) => child.name));
  const effect = type
    ? `\`${type}\` stands in for it in ${names}, and examples that rest on it are not checked`
    : `${names} and what rests on it cannot be compiled`;
  const message = `The definition \`${name}\` was not found, so ${effect}.`;
  return { severity: 'error', message, place: placeOfSourceInfo(children[0]?.sourceInfo ?? {}), missingBase: name };
}

/**
 * Returns a function that names the missing base that caused an error, if any did. That is so if the error is on a line
 * of an entity that derives from the base, or if it names such an entity whose type could not be guessed.
 */
function missingBaseFinder(missingBases: Map<Entity, MissingBase>): (error: FshMessage) => string | undefined {
  const byLineOrName = new Map<string, string>();
  for (const [entity, { name, type }] of missingBases) {
    const parts = [entity, ...('rules' in entity ? entity.rules : [])];
    const lines = parts.flatMap(({ sourceInfo }) => placeOfSourceInfo(sourceInfo) ?? []).map(lineOf);
    for (const key of type ? lines : [...lines, entity.name, entity.id]) byLineOrName.set(key, name);
  }
  return ({ place, message }) =>
    [lineOf(place), ...(message.match(NAME) ?? [])].map((key) => byLineOrName.get(key)).find(Boolean);
}

import { inspect } from 'node:util';
import { printable, printableLines } from './terminal.js';

export const EXIT = { fine: 0, findings: 1, unusable: 2 } as const;

/** The command was called wrongly, or with something that it cannot use. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

// By name, so that starting the command need not load the modules that throw them.
const USER_ERRORS = new Set(['UsageError', 'FhirVersionError', 'SourceError', 'OutputError', 'PackageError']);

/** An error whose message says all that the user needs, so that a stack trace would only be noise. */
export function isUserError(error: unknown): error is Error {
  return error instanceof Error && (USER_ERRORS.has(error.name) || 'syscall' in error);
}

/** What to print of the error that ended a command. */
export function describeFailure(error: unknown): string {
  const full = diskFullCause(error);
  if (full) return printable(`error: the disk is full, so the output is not whole (${full}).`);
  return printableLines(isUserError(error) ? `error: ${error.message}` : inspect(error));
}

/** Libraries and child processes wrap the system's error, or pass on only its message. */
function diskFullCause(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  return (
    /no space left on device|dis[kc] quota exceeded|EDQUOT/i.exec(error.message)?.[0] ?? diskFullCause(error.cause)
  );
}

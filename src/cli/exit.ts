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

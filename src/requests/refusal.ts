import type { OperationOutcome, OperationOutcomeIssue } from '../fhir/types.js';

/** Why a request, or one of its parameters, cannot be answered. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly code: Extract<OperationOutcomeIssue['code'], 'invalid' | 'not-supported' | 'not-found'>,
    message: string,
  ) {
    super(message);
  }

  /** The same refusal, naming the parameter at fault. */
  about(parameter: string): Refusal {
    return new Refusal(this.code, `Parameter \`${parameter}\`: ${this.message}`);
  }
}

/** Does some work, and names the parameter in any refusal that comes of it. */
export function about<R>(parameter: string, work: () => R): R {
  try {
    return work();
  } catch (error) {
    throw error instanceof Refusal ? error.about(parameter) : error;
  }
}

/** Works through every item, so that one answer names all that is wrong with a request. */
export function mapOrRefuse<T, R>(items: readonly T[], convert: (item: T) => R): R[] {
  const refusals: Refusal[] = [];
  const results = items.flatMap((item) => {
    try {
      return [convert(item)];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusals.push(error);
      return [];
    }
  });
  if (refusals.length > 0) throw new AggregateError(refusals);
  return results;
}

/** The refusals that an error stands for; any other error is thrown on. */
export function refusalsOf(error: unknown): Refusal[] {
  if (error instanceof Refusal) return [error];
  if (error instanceof AggregateError) return error.errors.flatMap(refusalsOf);
  throw error;
}

export function refusalOutcome(refusals: readonly Refusal[]): OperationOutcome {
  return {
    resourceType: 'OperationOutcome',
    issue: refusals.map(({ code, message }) => ({ severity: 'error', code, details: { text: message } })),
  };
}

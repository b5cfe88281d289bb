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

  /** A copy of this refusal whose message names the parameter at fault. */
  about(parameter: string): Refusal {
    return new Refusal(this.code, `Parameter \`${parameter}\`: ${this.message}`);
  }
}

/** Runs `work`, and adds the parameter's name to any Refusal that it throws. */
export function about<R>(parameter: string, work: () => R): R {
  try {
    return work();
  } catch (error) {
    throw error instanceof Refusal ? error.about(parameter) : error;
  }
}

/** Like `map`, but collects the Refusals of all items and throws them together, so one response lists every fault. */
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

/** The Refusals in an error. Any other kind of error is rethrown. */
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

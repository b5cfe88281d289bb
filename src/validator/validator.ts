import type { Definitions } from '../fhir/definitions.js';
import type { OperationOutcome } from '../fhir/types.js';
import { createChecker, type ValidatorOptions } from './checker.js';
import { toOperationOutcome } from './outcome.js';

export type { ValidatorOptions };

export interface ValidateOptions {
  /** Canonical URLs of profiles to check against, besides those in the resource's `meta.profile`. */
  profiles?: readonly string[];
  /**
   * Choose the loaded guide's profiles for each resource, at any depth, that claims no loaded profile.
   * `profiles` then apply to every resource of their type.
   */
  match?: boolean;
}

export interface Validator {
  /** Takes JSON or XML, as text or bytes, or a parsed resource. Bad input is an issue, never an exception. */
  validate(input: string | Uint8Array | object, options?: ValidateOptions): Promise<OperationOutcome>;
}

/** Keep the validator and use it again: it compiles each profile once. */
export function createValidator(definitions: Definitions, options?: ValidatorOptions): Validator {
  const checker = createChecker(definitions, options);
  return {
    validate: async (input, { profiles, match } = {}) =>
      toOperationOutcome(checker.check(input, { profiles, match, fixes: false })),
  };
}

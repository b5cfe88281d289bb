/** An expression that cannot be parsed, or cannot be evaluated on the data at hand. */
export class FhirPathError extends Error {
  override readonly name = 'FhirPathError';
}

/** A FHIR `regex`, which must match a whole value. Undefined if JavaScript cannot read the pattern. */
export function wholeMatch(pattern: string): RegExp | undefined {
  for (const flags of ['u', '']) {
    try {
      return new RegExp(`^(?:${new RegExp(pattern, flags).source})$`, flags);
    } catch {
      // Unicode mode has `\p{L}`, but refuses the needless escapes that other dialects allow.
    }
  }
  return undefined;
}

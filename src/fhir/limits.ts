const MEGABYTE = 1024 * 1024;

/** Set above what real guides and payloads need. Past one of them comes a refusal that names it. */
export const LIMITS = {
  /** One JSON or XML document, or one line of NDJSON. */
  documentBytes: 128 * MEGABYTE,
  /** Objects, arrays or XML elements inside one another. */
  nestingDepth: 256,
  /** Issues reported for one document. */
  issues: 10_000,
  /** Codes in one value set expansion. */
  expansionCodes: 100_000,
  /** A package archive, unpacked. */
  unpackedBytes: 1024 * MEGABYTE,
} as const;

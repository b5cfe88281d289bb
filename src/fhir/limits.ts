const MEGABYTE = 1024 * 1024;

/** These are above what real guides and payloads need. Input that exceeds one is refused, with a message that names it. */
export const LIMITS = {
  /** One JSON or XML document, or one line of NDJSON. */
  documentBytes: 128 * MEGABYTE,
  /** Values in one JSON document. Real data of the largest size has half as many; more would not fit Node's heap. */
  jsonValues: 16_000_000,
  /** Tags in one XML resource, for the same reason. A Bundle's entries are counted apart from one another. */
  xmlTags: 5_000_000,
  /** Objects, arrays or XML elements inside one another. */
  nestingDepth: 256,
  /** Issues reported for one document. */
  issues: 10_000,
  /** Codes in one value set expansion. */
  expansionCodes: 100_000,
  /** A package archive, unpacked. */
  unpackedBytes: 1024 * MEGABYTE,
} as const;

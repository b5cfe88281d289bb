/** Nothing can be built from what the user named. Lesser faults are findings. */
export class SourceError extends Error {
  override readonly name = 'SourceError';
}

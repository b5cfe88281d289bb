/** Thrown when nothing can be built from the folder or file that the user named. Every other fault is a finding. */
export class SourceError extends Error {
  override readonly name = 'SourceError';
}

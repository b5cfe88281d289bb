/** The kinds of thing that make a differential impossible. */
export type SnapshotFault =
  | 'malformed'
  | 'missing-base'
  | 'circular'
  | 'wrong-base'
  | 'unknown-path'
  | 'duplicate'
  | 'cardinality'
  | 'type'
  | 'type-profile'
  | 'value-type'
  | 'slicing'
  | 'binding'
  | 'fixed-value'
  | 'unsatisfiable'
  | 'limit'
  | 'constraint'
  | 'flag';

export interface SnapshotErrorDetails {
  profile: string;
  fault: SnapshotFault;
  reason: string;
  elementId?: string;
  index?: number;
}

/** A differential that cannot be applied to its base. */
export class SnapshotError extends Error {
  override readonly name = 'SnapshotError';
  /** The canonical URL of the profile at fault, which may be a base of the one that was asked for. */
  readonly profile: string;
  readonly fault: SnapshotFault;
  /** The cause and its remedy, without the profile and the element. */
  readonly reason: string;
  readonly elementId?: string;
  /** The element's place in `differential.element`. */
  readonly index?: number;

  constructor({ profile, fault, reason, elementId, index }: SnapshotErrorDetails) {
    const place = elementId === undefined ? '' : ` at \`${elementId}\``;
    super(`Cannot generate the snapshot of \`${profile}\`${place}. ${reason}`, { cause: reason });
    this.profile = profile;
    this.fault = fault;
    this.reason = reason;
    this.elementId = elementId;
    this.index = index;
  }
}

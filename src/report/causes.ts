// Groups issues by what causes them, so that a mistake that a system makes in every resource is listed once.
import { BoundedCache } from '../fhir/bounded-cache.js';
import type { Issue } from '../issues/issue.js';
import type { Severity } from '../issues/rule.js';
import { isError } from '../issues/verdict.js';
import type { ResourceResult } from '../validator/checker.js';

/** Where in the data set something is. */
export interface Location {
  file: string;
  line: number;
  column: number;
  /** `Patient/123` */
  resource?: string;
}

export interface Cause {
  rule: string;
  severity: Severity;
  unchecked: boolean;
  undecided: boolean;
  /** The message of the first issue with this cause. */
  message: string;
  /** The first few elements concerned, without indexes: `Patient.name.given`. */
  elements: string[];
  resources: number;
  occurrences: number;
  /** The first few locations, each in a different resource. */
  locations: Location[];
}

export const MOST_SAMPLES = 5;
/** Messages quote users' URLs, so without a limit the number of causes could grow with the data. */
const MOST_CAUSES = 2000;
const wordings = new BoundedCache<string>();

/** An issue's path without indexes, starting at its resource: `Patient.name.given`, even inside a Bundle. */
export function elementOf({ path }: Pick<Issue, 'path'>, resource?: Pick<ResourceResult, 'path' | 'type'>): string {
  const relative = resource && path.startsWith(resource.path) ? resource.type + path.slice(resource.path.length) : path;
  return !relative.includes('[') ? relative : relative.replace(/\[\d+\]/g, '');
}

/**
 * A key that is the same for issues with the same cause. For notes and unchecked issues it ignores the element, since
 * they have the same cause wherever they occur.
 */
export function causeOf(issue: Issue, resource?: ResourceResult): string {
  const { rule, severity, undecided = false, source, message, pointer } = issue;
  const what = `${rule} ${severity} ${undecided} ${source?.constraintKey ?? wordings.get(message) ?? wordings.keep(message, withoutData(message, rule))}`;
  if (issue.unchecked || severity === 'information') return what;
  const property = pointer.findLast((step) => typeof step === 'string') ?? '';
  const isRoot = pointer.length === (resource?.pointer.length ?? 0);
  return `${what} ${elementOf(issue, resource)} ${isRoot ? '' : property} ${source?.elementId ?? ''}`;
}

/** A message's first sentence, with numbers and quoted values replaced by `_`. URLs of definitions are kept. */
function withoutData(message: string, rule: string): string {
  const keepsUrls = !/^(reference|bundle|primitive)-/.test(rule);
  const general = message.replace(/`[^`]*`|\d+/g, (part) =>
    keepsUrls && /^`(https?:|urn:oid:)/.test(part) ? part : '_',
  );
  const end = general.indexOf('. ');
  return end < 0 ? general.slice(0, -1) : general.slice(0, end);
}

export function mergeCauses(total: Map<string, Cause>, part: ReadonlyMap<string, Cause>): void {
  for (const [ownKey, cause] of part) {
    const isOverLimit = !total.has(ownKey) && total.size >= MOST_CAUSES;
    const key = isOverLimit ? `${cause.rule} ${cause.severity} ${cause.undecided}` : ownKey;
    const known = total.get(key);
    if (!known) {
      const message = isOverLimit ? `Other issues of this rule, such as: ${cause.message}` : cause.message;
      total.set(key, { ...cause, message });
      continue;
    }
    known.resources += cause.resources;
    known.occurrences += cause.occurrences;
    known.locations = [...known.locations, ...cause.locations].slice(0, MOST_SAMPLES);
    known.elements = [...new Set([...known.elements, ...cause.elements])].slice(0, MOST_SAMPLES);
  }
}

export type CauseKind = 'errors' | 'warnings' | 'notes' | 'unchecked';

export function kindOf(cause: Cause): CauseKind {
  if (isError(cause)) return 'errors';
  return cause.unchecked ? 'unchecked' : cause.severity === 'warning' ? 'warnings' : 'notes';
}

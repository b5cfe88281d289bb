// Releases and recorded answers reach the engine as definition sources, like everything else that it knows.
import type { DefinitionEntry, DefinitionSource } from '../fhir/source.js';
import type { Resource } from '../fhir/types.js';
import type { KnownSystem } from './concept.js';
import type { Answers } from './recorded/answers.js';

/** Terminology that the user holds and that may be licensed. It is in no entry, so no site or package can copy it. */
export interface HeldTerminology {
  releases?: readonly KnownSystem[];
  answers?: Answers;
}

export function heldSource(name: string, held: HeldTerminology): DefinitionSource & { held: HeldTerminology } {
  const read = (): never => {
    throw new Error(`${name} has no entries.`);
  };
  return { name, origin: 'local', entries: [], read, held };
}

export function heldIn(source: DefinitionSource): HeldTerminology | undefined {
  return (source as { held?: HeldTerminology }).held;
}

/** The resource type of published answers. It is not a FHIR type, so nothing that lists definitions meets it. */
export const ANSWERS_TYPE = 'RecordedAnswers';

export function holdsPublishedAnswers({ entries }: DefinitionSource): boolean {
  return entries[0]?.resourceType === ANSWERS_TYPE;
}

export function holdsTerminology(source: DefinitionSource): boolean {
  return heldIn(source) !== undefined || holdsPublishedAnswers(source);
}

/** Published answers are split into parts that a browser fetches one at a time. */
export interface AnswersPart extends Resource, Partial<Answers> {
  url: string;
}

export function isExpansionPart({ url }: DefinitionEntry): boolean {
  return url?.startsWith(partUrl('expansions', '')) === true;
}

/** `subject` is a code system's URL or a value set's key. */
export function partUrl(list: 'expansions' | 'memberships' | 'codes', subject: string): string {
  return `urn:igloo:${list}:${encodeURIComponent(subject)}`;
}

// The engine never asks the network. It notes what it could not decide, and the caller may get answers and check again.
import type { InstanceNode } from '../fhir/instance-node.js';
import type { CodeSystem, ValueSet } from '../fhir/types.js';

/** How the answers about one value set are found again. */
export interface ValueSetKey {
  url: string;
  /** A hash of the definition, so that answers about an earlier definition are not used. Absent if there is none. */
  digest?: string;
}

/** A value set as a server is asked about it. */
export interface AskedValueSet extends ValueSetKey {
  /** Absent for an implicit value set or one that is not loaded, which the server must know by its URL. */
  definition?: ValueSet;
  /** The value sets that it imports and the local code systems that it draws on. */
  dependencies: (ValueSet | CodeSystem)[];
}

/** With `valueSet`: is the code a member? Without: does its code system have the code, and with this display? */
export interface Question {
  system?: string;
  version?: string;
  code: string;
  display?: string;
  valueSet?: AskedValueSet;
}

export function valueSetKey({ url, digest = '' }: ValueSetKey): string {
  return `${url} ${digest}`;
}

export function distinctQuestions(questions: Iterable<Question>): Question[] {
  return [...new Map([...questions].map((question) => [questionKey(question), question])).values()];
}

export function questionKey({ system, version, code, display, valueSet }: Question): string {
  return JSON.stringify([valueSet && valueSetKey(valueSet), system, version, code, display]);
}

const newList = (): Question[] => [];

/** Keeps questions with the document that a node is part of. */
export function noteQuestions(node: InstanceNode, questions: readonly Question[] | undefined): void {
  if (!questions) return;
  let root = node;
  while (root.parent) root = root.parent;
  root.memo(newList, newList).push(...questions);
}

/** The questions that validating a document has left open. */
export function openQuestions(root: InstanceNode | undefined): Question[] {
  return distinctQuestions(root?.memo(newList, newList) ?? []);
}

import type { InstanceNode } from '../fhir/instance-node.js';
import { textOf } from '../fhir/loose-json.js';
import type { JsonObject } from '../fhir/types.js';
import { anyOf, NO, type Answer } from './answer.js';
import { noteQuestions } from './questions.js';
import type { Terminology } from './terminology.js';
import type { CodeQuery, KnownValueSet } from './value-set.js';

const NONE: readonly InstanceNode[] = [];

/** The nodes that carry an element's codes: its codings, or itself for a primitive, a Coding or a Quantity. */
export function codedParts(node: InstanceNode): readonly InstanceNode[] {
  const { name } = node.type;
  if (name === 'CodeableReference') return node.child('concept')?.all('coding') ?? NONE;
  return name === 'CodeableConcept' ? node.all('coding') : [node];
}

/** The code of a primitive, a Coding or a Quantity. */
export function codeOf(part: InstanceNode): CodeQuery | undefined {
  if (part.type.kind === 'primitive') return typeof part.value === 'string' ? { code: part.value } : undefined;
  const { system, version, code }: JsonObject = part.json ?? {};
  return typeof code === 'string' ? { system: textOf(system), version: textOf(version), code } : undefined;
}

/** One coding from the value set is enough (terminologies.html#required). A Coding without a system is in none. */
export function membershipOf(node: InstanceNode, valueSet: KnownValueSet): Answer {
  const found = anyOf(codedParts(node), (part) => {
    const query = codeOf(part);
    return !query || (query.system === undefined && part.type.name === 'Coding') ? NO : valueSet.contains(query);
  });
  if (found.answer === 'unknown') noteQuestions(node, found.questions);
  return found;
}

/** Undefined where it cannot be decided offline. */
export function isMember(node: InstanceNode, valueSet: string, terminology: Terminology): boolean | undefined {
  const { answer } = membershipOf(node, terminology.valueSet(valueSet));
  return answer === 'unknown' ? undefined : answer === 'yes';
}

// The sentences that say why a profile was chosen, or why none was.
import { plural, quote, quoteList } from '../../issues/wording.js';
import type { Candidate } from './candidates.js';
import type { Choice } from './choose.js';
import { FIT, type Evidence, type Identity } from './evidence.js';

export function whyChosen(option: Evidence, choice: Choice, identity: Identity): string {
  const { name, isDeclared, distance } = option.candidate;
  const declared = isDeclared ? ", and the guide's CapabilityStatement declares it" : '';
  const others = choice.options.filter((other) => other !== option).map(({ candidate }) => candidate.name);
  const sentences = [`Matched to the profile ${quote(name)}: ${evidenceFor(option, choice, identity)}${declared}.`];
  if (distance > 0) sentences.push('It is from a dependency, since the guide has no profile that is known to fit.');
  if (option.undecided && !choice.isOnlyProfile) {
    const { element, valueSet } = option.undecided;
    sentences.push(`Whether ${quote(element)} is in ${quote(valueSet)}, as it demands, could not be checked.`);
  }
  if (others.length > 0)
    sentences.push(`${quoteList(others, 'and')} ${others.length > 1 ? 'are' : 'is'} equally likely.`);
  return sentences.join(' ');
}

function evidenceFor({ fit, met, missed }: Evidence, { isOnlyProfile }: Choice, { resource }: Identity): string {
  const type = quote(resource.type.name);
  if (isOnlyProfile) return `it is the only profile of ${type}`;
  if (fit === FIT.silent) return `it is for ${type}, and the resource has no ${quote(missed[0]?.element)} to tell by`;
  const clauses = met.map(({ element, value, valueSet }) =>
    valueSet === undefined ? `${quote(element)} is ${quote(value)}` : `${quote(element)} is in ${quote(valueSet)}`,
  );
  return clauses.length > 0 ? [...new Set(clauses)].join(' and ') : `it is for any ${type}`;
}

export function whyNone(identity: Identity, candidates: readonly Candidate[]): string {
  const type = quote(identity.resource.type.name);
  if (candidates.length === 0) return `No loaded guide has a profile of ${type}, so none was matched.`;
  const traits = candidates.flatMap((candidate) => candidate.traits).filter(({ isDemanded }) => isDemanded);
  const found = [...new Set(traits.map(({ element }) => element))].flatMap((element) => {
    const values = identity.valuesOf(element);
    return values.length > 0 ? `${quote(element)} ${quoteList(values, 'and')}` : [];
  });
  const subject =
    candidates.length === 1
      ? `The only profile of ${type}, ${quote(candidates[0]?.name)}, is not`
      : `None of the ${plural(candidates.length, 'profile')} of ${type} is`;
  return `${subject} meant for ${found.length > 0 ? `a resource with ${found.join(' and ')}` : 'a resource without codes'}.`;
}

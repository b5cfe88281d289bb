// Answers questions from the releases that the user holds, in the form in which a server's answers are recorded.
import type { ValueSet } from '../../fhir/types.js';
import { withImports } from '../asked-value-set.js';
import type { KnownSystem } from '../concept.js';
import { containedScope } from '../contained.js';
import type { AskedValueSet, Question } from '../questions.js';
import type { Terminology } from '../terminology.js';
import type { KnownValueSet } from '../value-set.js';
import { groupCodes, noAnswers, SAMPLE_SIZE, sortedSet, type Answers, type RecordedCode } from './answers.js';

/** Undefined if the releases cannot list the value set. */
export function expandFromReleases(
  asked: AskedValueSet,
  terminology: Terminology,
  { limit, language }: { limit: number; language?: string },
): Answers | undefined {
  const valueSet = reopen(asked, terminology);
  const { codes, gaps } = terminology.expand(valueSet, { limit: limit + 1, language });
  const complete = codes.length <= limit;
  if (complete && gaps.length > 0) return undefined;
  const uses = releasesBehind(valueSet);
  const listed = codes.slice(0, complete ? limit : Math.min(limit, SAMPLE_SIZE)).map((item) => ({
    ...item,
    inactive: item.inactive || undefined,
    abstract: item.abstract || undefined,
  }));
  const expansion = { url: asked.url, digest: asked.digest, uses, complete, codes: groupCodes(listed) };
  return { ...noAnswers(), codeSystems: uses, expansions: [expansion] };
}

/** Undefined if the releases cannot decide. */
export function answerFromReleases(question: Question, terminology: Terminology): Answers | undefined {
  const { valueSet: asked, system, version, code, display } = question;
  if (asked) {
    const valueSet = reopen(asked, terminology);
    const { answer } = valueSet.contains({ system, version, code });
    if (answer === 'unknown') return undefined;
    const membership = { url: asked.url, digest: asked.digest, system, version, code, member: answer === 'yes' };
    return { ...noAnswers(), codeSystems: releasesBehind(valueSet), memberships: [membership] };
  }
  const [edition] = system === undefined ? [] : terminology.editions(system, version);
  const found = edition?.release && edition.lookup(code);
  // An expression is only partly checked, which a record could not say.
  if (!found || found.answer === 'unknown' || (found.answer === 'yes' && found.concept.caveat)) return undefined;
  const record: RecordedCode = { system: edition.url, version, code, exists: found.answer === 'yes' };
  if (found.answer === 'yes') {
    const { display: preferred, designations, inactive } = found.concept;
    Object.assign(record, { display: preferred, inactive });
    const isName = designations.some(({ value }) => value.toLowerCase() === display?.toLowerCase());
    if (display !== undefined && display !== preferred) record[isName ? 'otherDisplays' : 'wrongDisplays'] = [display];
  }
  return { ...noAnswers(), codeSystems: [versioned(edition)], codes: [record] };
}

function reopen({ url, definition, dependencies }: AskedValueSet, terminology: Terminology): KnownValueSet {
  // By its URL it keeps its displays, if it is among the definitions as it was asked about.
  const known = terminology.valueSet(url);
  if (!definition || JSON.stringify(known.edition.asked.definition) === JSON.stringify(definition)) return known;
  const contained: ValueSet = { ...definition, id: 'asked' };
  return containedScope([...dependencies, contained], terminology).valueSet('#asked');
}

function releasesBehind({ edition }: KnownValueSet): string[] {
  const sets = [...withImports(edition)].flatMap((one) => one.sets);
  const systems = sets.flatMap((set) => (set.system === undefined ? [] : set.editions(set.system)));
  return sortedSet(systems.filter(({ release }) => release).map(versioned));
}

function versioned({ url, version }: KnownSystem): string {
  return version === undefined ? url : `${url}|${version}`;
}

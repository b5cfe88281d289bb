// The three places that can answer for a lock: the lock as it was, the releases, and a server.
import { unknown } from '../../terminology/answer.js';
import { valueSetKey, type AskedValueSet, type Question } from '../../terminology/questions.js';
import { codeKey, membershipKey, noAnswers, type Answers } from '../../terminology/recorded/answers.js';
import { answerFromReleases, expandFromReleases } from '../../terminology/recorded/from-releases.js';
import type { Reply, TerminologyClient } from '../../terminology/server/client.js';
import type { Terminology } from '../../terminology/terminology.js';

export type Authority = Pick<TerminologyClient, 'expand' | 'validate'>;

export const NOT_ASKED = unknown('no release has the answer, and no server was named');

export function releasesAuthority(terminology: Terminology, language: string): Authority {
  return {
    expand: async (valueSet, limit) => expandFromReleases(valueSet, terminology, { limit, language }) ?? NOT_ASKED,
    validate: async (questions) => questions.map((question) => answerFromReleases(question, terminology) ?? NOT_ASKED),
  };
}

/** Gives back only what is asked for, so that answers which the guide no longer needs drop out of the lock. */
export function lockAuthority(lock: Answers): Authority {
  const expansions = new Map(lock.expansions.map((one) => [valueSetKey(one), one]));
  const memberships = new Map(lock.memberships.map((one) => [membershipKey(one), one]));
  const codes = new Map(lock.codes.map((one) => [codeKey(one), one]));
  const reply = (answers: Partial<Answers>, systems: (string | undefined)[]): Reply => ({
    ...noAnswers(),
    codeSystems: lock.codeSystems.filter((used) => systems.some((system) => used.split('|')[0] === system)),
    ...answers,
  });

  function answer({ valueSet, display, ...code }: Question): Reply {
    const membership = valueSet && memberships.get(membershipKey({ ...code, ...valueSet }));
    if (membership) return reply({ memberships: [membership] }, [code.system]);
    const record = valueSet ? undefined : codes.get(codeKey(code));
    if (!record) return NOT_ASKED;
    const [otherDisplays, wrongDisplays] = [record.otherDisplays, record.wrongDisplays].map((list) =>
      display !== undefined && list?.includes(display) ? [display] : undefined,
    );
    const isDecided =
      display === undefined || !record.exists || display === record.display || otherDisplays || wrongDisplays;
    return isDecided ? reply({ codes: [{ ...record, otherDisplays, wrongDisplays }] }, [code.system]) : NOT_ASKED;
  }

  function expand(valueSet: AskedValueSet): Reply {
    const expansion = expansions.get(valueSetKey(valueSet));
    return expansion ? reply({ expansions: [expansion], codeSystems: expansion.uses }, []) : NOT_ASKED;
  }

  return { expand: async (valueSet) => expand(valueSet), validate: async (questions) => questions.map(answer) };
}

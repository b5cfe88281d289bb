// Works out a project's lock: asks about all that its guides need, and keeps what is answered.
import type { JsonObject } from '../../fhir/types.js';
import { isUnknown } from '../../terminology/answer.js';
import type { KnownSystem } from '../../terminology/concept.js';
import {
  distinctQuestions,
  questionKey,
  valueSetKey,
  type AskedValueSet,
  type Question,
} from '../../terminology/questions.js';
import { mergeAnswers, sortedSet, type Answers } from '../../terminology/recorded/answers.js';
import type { Lock } from '../../terminology/recorded/lock.js';
import type { NoAnswer, Reply } from '../../terminology/server/client.js';
import { Terminology } from '../../terminology/terminology.js';
import { createChecker } from '../../validator/checker.js';
import type { PhaseListener } from '../assemble.js';
import type { Guide } from '../model.js';
import { lockAuthority, NOT_ASKED, releasesAuthority, type Authority } from './authorities.js';
import { neededValueSets, questionsIn, withoutTerminology } from './needs.js';

export interface LockRequest {
  guides: readonly Guide[];
  earlier?: Lock;
  /** Ask again about what the earlier lock has. */
  refresh: boolean;
  releases: readonly KnownSystem[];
  server?: { address: string; client: Authority };
  parameters: JsonObject[];
  /** The most codes that one expansion may have. */
  limit: number;
  onPhase: PhaseListener;
}

export interface LockUpdate {
  lock: Lock;
  /** What got no new answer: a value set's URL or a code, with the reason. */
  unanswered: (NoAnswer & { subject: string })[];
}

const PARALLEL_EXPANSIONS = 4;

export async function updateLock(request: LockRequest): Promise<LockUpdate> {
  const { guides, earlier, server, parameters } = request;
  const hasNewParameters = earlier !== undefined && JSON.stringify(earlier.parameters) !== JSON.stringify(parameters);
  const inquiry = new Inquiry({ ...request, refresh: request.refresh || hasNewParameters });
  for (const guide of guides) await inquiry.askAbout(guide);
  // A guide that could not be read whole seems to need less than it does.
  const keepsAll = earlier !== undefined && guides.some(isPartlyRead);
  const usesEarlier = inquiry.used.has('lock') || keepsAll;
  const servers = [
    ...(usesEarlier ? (earlier?.servers ?? []) : []),
    ...(server && inquiry.used.has('server') ? [server.address] : []),
  ];
  const lock = {
    ...mergeAnswers(keepsAll ? [earlier, ...inquiry.answers] : inquiry.answers),
    servers: sortedSet(servers),
    // While answers under the earlier parameters remain for want of new ones, the next run must ask again.
    parameters:
      earlier && inquiry.used.has('lock') && inquiry.unanswered.some(({ failed }) => failed)
        ? earlier.parameters
        : parameters,
  };
  return { lock, unanswered: inquiry.unanswered };
}

function isPartlyRead({ definitions, findings }: Guide): boolean {
  return (
    definitions.missingDependencies.length > 0 ||
    findings.some(({ rule }) => /^(fsh-error|source-unreadable)$/.test(rule))
  );
}

type AuthorityName = 'lock' | 'releases' | 'server';

class Inquiry {
  readonly answers: Answers[] = [];
  readonly unanswered: LockUpdate['unanswered'] = [];
  readonly used = new Set<AuthorityName>();
  private readonly asked = new Set<string>();
  private authorities: [AuthorityName, Authority | undefined][] = [];

  constructor(private readonly request: LockRequest) {}

  async askAbout(guide: Guide): Promise<void> {
    const { earlier, refresh, releases, server, onPhase } = this.request;
    const definitions = withoutTerminology(guide.definitions);
    const checker = createChecker(definitions);
    const lock = earlier && lockAuthority(earlier);
    this.authorities = [
      ['lock', refresh ? undefined : lock],
      [
        'releases',
        releases.length > 0
          ? releasesAuthority(new Terminology(definitions, [{ releases }]), guide.metadata.language)
          : undefined,
      ],
      ['server', server?.client],
      // An earlier answer stays until there is a new one.
      ['lock', refresh ? lock : undefined],
    ];
    onPhase('Finding what to ask');
    const valueSets = neededValueSets(
      guide.artifacts.map(({ resource }) => resource),
      definitions,
      checker.terminology,
    );
    let open = guide.artifacts.map((artifact) => ({ artifact, questions: questionsIn(artifact, checker) }));
    await this.expand(valueSets);
    // Expansions settle most memberships, so those are asked about only in later rounds, if they are still open.
    let questions = open.flatMap((each) => each.questions).filter(({ valueSet }) => !valueSet);
    do {
      await this.validate(questions);
      checker.terminology.learn(mergeAnswers(this.answers));
      open = open
        .filter((each) => each.questions.length > 0)
        .map(({ artifact }) => ({ artifact, questions: questionsIn(artifact, checker) }));
      questions = open.flatMap((each) => each.questions).filter((question) => !this.asked.has(questionKey(question)));
    } while (questions.length > 0);
  }

  private async expand(all: AskedValueSet[]): Promise<void> {
    const { limit, onPhase } = this.request;
    const queue = all.filter((valueSet) => this.isNew(valueSetKey(valueSet)));
    const total = queue.length;
    const work = async (): Promise<void> => {
      for (let valueSet: AskedValueSet | undefined; (valueSet = queue.shift());) {
        onPhase('Expanding value sets', total - queue.length, total);
        await this.inTurn(
          [valueSet],
          ({ url }) => url,
          (authority, some) => Promise.all(some.map((one) => authority.expand(one, limit))),
        );
      }
    };
    await Promise.all(Array.from({ length: PARALLEL_EXPANSIONS }, work));
  }

  private async validate(all: Question[]): Promise<void> {
    const questions = distinctQuestions(all).filter((question) => this.isNew(questionKey(question)));
    await this.inTurn(
      questions,
      ({ system, code }) => (system === undefined ? code : `${system}#${code}`),
      (authority, some) =>
        authority.validate(some, (done) => this.request.onPhase('Checking codes', done, some.length)),
    );
  }

  /** Passes what one authority cannot answer on to the next. */
  private async inTurn<T>(
    subjects: T[],
    nameOf: (subject: T) => string,
    ask: (authority: Authority, some: T[]) => Promise<Reply[]>,
  ): Promise<void> {
    let left = subjects;
    for (const [name, authority] of this.authorities) {
      const replies = authority && left.length > 0 ? await ask(authority, left) : left.map(() => NOT_ASKED);
      left = left.filter((subject, at) => {
        const reply = replies[at] as Reply;
        if (!isUnknown(reply)) this.answers.push(reply);
        if (!isUnknown(reply)) this.used.add(name);
        else if (name === 'server') this.unanswered.push({ ...reply, subject: nameOf(subject) });
        return isUnknown(reply);
      });
    }
  }

  private isNew(key: string): boolean {
    return !this.asked.has(key) && Boolean(this.asked.add(key));
  }
}

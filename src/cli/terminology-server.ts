// `igloo validate --tx`: validates, asks the server about the codes that are left open, and validates again.
import { plural } from '../issues/wording.js';
import { connectTo } from '../packages/terminology/server.js';
import { isUnknown } from '../terminology/answer.js';
import { openQuestions, questionKey, type Question } from '../terminology/questions.js';
import type { Checker } from '../validator/checker.js';
import { printable } from './terminal.js';

/** Everything runs on this thread, so that one checker learns all the answers and no code is asked about twice. */
export function runAsking<Batch, Result>(
  address: string,
  checker: Checker,
  batches: AsyncIterable<Batch>,
  createRunner: (checker: Checker) => (batch: Batch) => Result,
): AsyncGenerator<Result> {
  const client = connectTo(address);
  const seen = new Set<string>();
  const waiting: Question[] = [];
  const unanswered = new Map<string, number>();
  const run = createRunner({
    ...checker,
    check(input, options) {
      const report = checker.check(input, options);
      for (const question of openQuestions(report.root)) {
        if (!seen.has(questionKey(question))) waiting.push(question);
        seen.add(questionKey(question));
      }
      return report;
    },
  });

  /** Returns whether anything was learnt. */
  async function ask(): Promise<boolean> {
    const replies = await client.validate(waiting.splice(0));
    for (const reply of replies) {
      if (isUnknown(reply)) unanswered.set(reply.reason, (unanswered.get(reply.reason) ?? 0) + 1);
      else checker.terminology.learn(reply);
    }
    return !replies.every(isUnknown);
  }

  return (async function* () {
    for await (const batch of batches) {
      let result = run(batch);
      while (await ask()) result = run(batch);
      yield result;
    }
    for (const [reason, count] of unanswered)
      console.error(printable(`warning: --tx left ${plural(count, 'question')} about codes unanswered: ${reason}.`));
  })();
}

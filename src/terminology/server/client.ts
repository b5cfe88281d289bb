import { withoutVersion } from '../../fhir/canonical.js';
import { objectOf, objectsOf } from '../../fhir/loose-json.js';
import type { JsonObject } from '../../fhir/types.js';
import { isUnknown, unknown, type Unknown } from '../answer.js';
import { valueSetKey, type AskedValueSet, type Question } from '../questions.js';
import { groupCodes, noAnswers, SAMPLE_SIZE, sortedSet, type Answers } from '../recorded/answers.js';
import { codeParameters, expandRequest, operationType, parametersOf, sharedParameters } from './requests.js';
import {
  isTooCostly,
  outcomeText,
  readExpansionPage,
  readValidation,
  valuesOf,
  type ExpansionPage,
} from './responses.js';

/** Sends one request, as a POST if it has a body. It rejects, with a clause, if no response comes. */
export type Transport = (path: string, body?: JsonObject) => Promise<{ status: number; body: unknown }>;

/** `failed` tells a request that went wrong, and is worth repeating, from a server that does not know. */
export type NoAnswer = Unknown & { failed?: true };
export type Reply = Answers | NoAnswer;

const PAGE_SIZE = 1000;
const BATCH_SIZE = 50;
const PARALLEL_REQUESTS = 4;
/** After this many failures in a row, the server is left alone. */
const MOST_FAILURES = 4;

/** Asks a FHIR terminology server. It never throws: what goes wrong leaves a question without an answer. */
export class TerminologyClient {
  private failures = 0;
  private givenUp?: NoAnswer;
  private batching?: Promise<'operation' | 'bundle' | undefined>;

  /** `parameters` are the guide's expansion parameters. */
  constructor(
    private readonly transport: Transport,
    private readonly parameters: readonly JsonObject[] = [],
  ) {}

  /** A value set with more than `limit` codes, or that is too costly for the server, is recorded as partial. */
  async expand(valueSet: AskedValueSet, limit: number): Promise<Reply> {
    const pages: ExpansionPage[] = [];
    const seen = new Set<string>();
    let complete = false;
    for (let offset = 0; ;) {
      const response = await this.send(
        'ValueSet/$expand',
        expandRequest(valueSet, { offset, count: PAGE_SIZE }, this.parameters),
      );
      if (isUnknown(response)) return response;
      if (isTooCostly(response.body)) break;
      const page = readExpansionPage(response.body);
      if (!page) return refusal(response);
      if (pages[0] && hasChanged(pages[0], page))
        return { ...unknown('the expansion changed between its pages'), failed: true };
      const before = seen.size;
      for (const { system, code } of page.codes) seen.add(`${system} ${code}`);
      if (offset > 0 && page.size > 0 && (seen.size === before || (page.offset ?? offset) !== offset)) {
        // The server ignores `offset`. If it ignored `count` as well, it does not page, and has sent everything.
        complete = pages[0]?.total === undefined && pages[0]?.offset === undefined && offset > PAGE_SIZE;
        break;
      }
      pages.push(page);
      offset += page.size;
      // Without a total, a short page may be the server's own limit, so only an empty page shows the end.
      const total = pages[0]?.total;
      complete = total === undefined ? page.size === 0 : seen.size >= total;
      if (complete || page.size === 0 || page.isPartial || Math.max(offset, total ?? 0) > limit) break;
    }
    return recordOf(valueSet, pages, complete && !pages.some(({ isPartial }) => isPartial), limit);
  }

  /** One reply for each question, in their order. */
  async validate(questions: readonly Question[], onProgress?: (done: number) => void): Promise<Reply[]> {
    const replies = new Map<Question, Reply>();
    const style = questions.length > 1 ? await (this.batching ??= this.findBatching()) : undefined;
    const queue = batchesOf(questions, style ? BATCH_SIZE : 1);
    const work = async (): Promise<void> => {
      for (let batch; (batch = queue.shift());) {
        const together = style && batch.length > 1 ? await this.validateBatch(batch, style) : undefined;
        for (const [at, question] of batch.entries())
          replies.set(question, together?.[at] ?? (await this.validateOne(question)));
        onProgress?.(replies.size);
      }
    };
    await Promise.all(Array.from({ length: PARALLEL_REQUESTS }, work));
    return questions.map((question) => replies.get(question) as Reply);
  }

  private async validateOne(question: Question): Promise<Reply> {
    const response = await this.send(`${operationType(question)}/$validate-code`, this.requestFor(question));
    if (isUnknown(response)) return response;
    return objectOf(response.body).resourceType === 'Parameters' && response.status < 300
      ? readValidation(response.body, question)
      : refusal(response);
  }

  /** Undefined if the server does not take the batch, so that its questions are asked one by one. */
  private async validateBatch(batch: Question[], style: 'operation' | 'bundle'): Promise<Reply[] | undefined> {
    const first = batch[0] as Question;
    const response = await (style === 'operation'
      ? this.send(
          `${operationType(first)}/$batch-validate-code`,
          parametersOf([
            ...sharedParameters(first, this.parameters),
            ...batch.map((one) => ({
              name: 'validation',
              resource: parametersOf(codeParameters(one, this.parameters)),
            })),
          ]),
        )
      : this.send('', {
          resourceType: 'Bundle',
          type: 'batch',
          entry: batch.map((one) => ({
            resource: this.requestFor(one),
            request: { method: 'POST', url: `${operationType(one)}/$validate-code` },
          })),
        }));
    if (isUnknown(response)) return batch.map(() => response);
    const body = objectOf(response.body);
    const parts =
      style === 'operation'
        ? valuesOf(body, /^validation$/).map((resource) => ({ resource, response: undefined }))
        : objectsOf(body.entry);
    if (response.status >= 300 || parts.length !== batch.length) return undefined;
    return parts.map((part, at) => {
      const { status = '200', outcome } = objectOf(part.response);
      const code = parseInt(String(status), 10);
      return code < 300
        ? readValidation(part.resource, batch[at] as Question)
        : refusal({ status: code, body: outcome ?? part.resource });
    });
  }

  private requestFor(question: Question): JsonObject {
    return parametersOf([...sharedParameters(question, this.parameters), ...codeParameters(question, this.parameters)]);
  }

  /** The CapabilityStatement says whether the server has the ecosystem's batch operation, or FHIR's batch Bundles. */
  private async findBatching(): Promise<'operation' | 'bundle' | undefined> {
    const response = await this.send('metadata');
    const rest = isUnknown(response) ? [] : objectsOf(objectOf(response.body).rest);
    const operations = [...rest, ...rest.flatMap(({ resource }) => objectsOf(resource))].flatMap(({ operation }) =>
      objectsOf(operation),
    );
    if (operations.some(({ name }) => /^\$?batch-validate-code$/.test(String(name)))) return 'operation';
    return rest.flatMap(({ interaction }) => objectsOf(interaction)).some(({ code }) => code === 'batch')
      ? 'bundle'
      : undefined;
  }

  /** A response that is about the request, or else why none came. */
  private async send(path: string, body?: JsonObject): Promise<Awaited<ReturnType<Transport>> | NoAnswer> {
    if (this.givenUp) return this.givenUp;
    let failure: NoAnswer;
    try {
      const response = await this.transport(path, body);
      if (!isFailure(response.status) || isTooCostly(response.body)) {
        this.failures = 0;
        return response;
      }
      failure = refusal(response);
    } catch (error) {
      failure = { ...unknown((error as Error).message), failed: true };
    }
    if (++this.failures >= MOST_FAILURES) this.givenUp = failure;
    return failure;
  }
}

function isFailure(status: number): boolean {
  return [401, 403, 407, 408, 429].includes(status) || (status >= 500 && status !== 501);
}

/** An OperationOutcome is the server's word that it cannot answer. Anything else is not from a terminology server. */
function refusal({ status, body }: Awaited<ReturnType<Transport>>): NoAnswer {
  const text = outcomeText(body);
  if (text !== undefined && !isFailure(status)) return unknown(text);
  const problem =
    status < 300
      ? 'the response is not that of a FHIR terminology server'
      : `the server answered with status ${status}`;
  return { ...unknown(text === undefined ? problem : `${problem} (${text})`), failed: true };
}

/** Pages from different versions of a code system would not add up to one expansion. */
function hasChanged(first: ExpansionPage, page: ExpansionPage): boolean {
  const systems = first.uses.map(withoutVersion);
  const isOtherVersion = (used: string): boolean =>
    systems.includes(withoutVersion(used)) && !first.uses.includes(used);
  return (page.total ?? first.total) !== first.total || page.uses.some(isOtherVersion);
}

function recordOf({ url, digest }: AskedValueSet, pages: ExpansionPage[], complete: boolean, limit: number): Answers {
  const all = pages.flatMap(({ codes }) => codes);
  const isTooLarge = Math.max(all.length, pages[0]?.total ?? 0) > limit;
  const codes = groupCodes(isTooLarge ? all.slice(0, Math.min(limit, SAMPLE_SIZE)) : all);
  const uses = sortedSet(pages.flatMap((page) => page.uses));
  const isWhole = complete && !isTooLarge;
  // The guide states the title and version of its own value sets, and they change with its releases.
  const about = digest === undefined ? pages[0]?.about : undefined;
  const expansion = {
    url,
    digest,
    ...about,
    uses,
    complete: isWhole,
    total: isWhole ? undefined : pages[0]?.total,
    codes,
  };
  return { ...noAnswers(), codeSystems: uses, expansions: [expansion] };
}

/** Each batch is about one value set, or about code systems. */
function batchesOf(questions: readonly Question[], size: number): Question[][] {
  const open = new Map<string | undefined, Question[]>();
  const batches: Question[][] = [];
  for (const question of questions) {
    const key = question.valueSet && valueSetKey(question.valueSet);
    let batch = open.get(key);
    if (!batch || batch.length === size) {
      open.set(key, (batch = []));
      batches.push(batch);
    }
    batch.push(question);
  }
  return batches;
}

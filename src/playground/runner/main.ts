import { resultLabels, runnerLabels } from '../../i18n/labels.js';
import { element, fill, part, withCode, type Child } from '../browser/dom.js';
import { gradeMark } from '../browser/issues.js';
import { describeFailure, WorkerClient } from '../browser/worker-client.js';
import type { RequestResult, Unreadable } from '../worker/requests.js';
import { curlCommand } from './curl.js';
import { resultBody, resultSummary } from './result.js';

const t = { ...resultLabels(document.documentElement.lang), ...runnerLabels(document.documentElement.lang) };

/** One worker for each guide. It starts with the first request, so merely reading a page loads no worker. */
const clients = new Map<string, WorkerClient>();

class Runner {
  private readonly request: HTMLTextAreaElement;
  private readonly usesPasted: HTMLInputElement;
  private readonly summary: HTMLElement;
  private runs = 0;

  constructor(private readonly root: HTMLElement) {
    this.request = part(root, 'request');
    this.usesPasted = part(root, 'uses-pasted');
    this.summary = part(root, 'summary');
  }

  listen(): void {
    part(this.root, 'run').addEventListener('click', () => this.run());
    this.request.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      void this.run();
    });
    this.request.addEventListener('input', () => this.updateCurl());
    for (const suggestion of this.root.querySelectorAll('[data-part="suggestion"]')) {
      suggestion.addEventListener('click', () => this.run(suggestion.textContent.trim()));
    }
  }

  /** Moves this runner below a list of searches and runs one of them, so that the result appears next to the list. */
  runBeneath(list: Element, request: string): void {
    list.after(this.root);
    void this.run(request).then(() => this.summary.scrollIntoView({ block: 'nearest' }));
  }

  private updateCurl(): void {
    part(this.root, 'curl').dataset.copy = curlCommand(this.request.value);
  }

  private async run(request = this.request.value): Promise<void> {
    const run = ++this.runs;
    const { guide = '' } = this.root.dataset;
    const client = clients.get(guide) ?? new WorkerClient(guide);
    clients.set(guide, client);
    this.request.value = request;
    this.updateCurl();
    this.summary.dataset.state = 'running';
    fill(this.summary, t.running);
    const pasted = this.usesPasted.checked ? part<HTMLTextAreaElement>(this.root, 'bundle').value : undefined;
    const result = await client.call('request', request, pasted).catch(describeFailure);
    if (run === this.runs) this.show(result);
  }

  private show(result: RequestResult | Unreadable | string): void {
    const body = part(this.root, 'result');
    this.summary.dataset.state = 'done';
    if (typeof result === 'string' || 'unreadable' in result) {
      fill(this.summary, gradeMark('error'), element('span', {}, ...describeProblem(result)));
      return fill(body);
    }
    const follow = (request: string): void => {
      // Move the focus first, because the button that has it is about to be replaced.
      this.summary.focus();
      void this.run(request);
    };
    fill(this.summary, ...resultSummary(result));
    fill(body, ...resultBody(result, { guidePrefix: this.root.dataset.prefix ?? '', follow }));
  }
}

function describeProblem(problem: Unreadable | string): Child[] {
  if (typeof problem === 'string') return withCode(problem);
  const { message, line, column = 1 } = problem.unreadable;
  return withCode(`${t.unreadable} ${line === undefined ? '' : `${t.place(line, column)}: `}${message}`);
}

/** A second runner, which moves to whichever list of searches the reader uses. */
function copyOf(root: HTMLElement): Runner {
  const copy = root.cloneNode(true) as HTMLElement;
  for (const radio of copy.querySelectorAll<HTMLInputElement>('[type="radio"]')) radio.name += '-copy';
  for (const each of copy.querySelectorAll('link, script')) each.remove();
  const runner = new Runner(copy);
  runner.listen();
  return runner;
}

const roots = document.querySelectorAll<HTMLElement>('[data-request-runner]');
for (const root of roots) new Runner(root).listen();
const searches = document.querySelectorAll('.runner-searches [data-request]');
const moving = searches.length > 0 && roots[0] ? copyOf(roots[0]) : undefined;
for (const search of searches) {
  search.addEventListener('click', () => moving?.runBeneath(search.closest('ul') ?? search, search.textContent));
}

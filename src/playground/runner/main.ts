import { resultLabels, runnerLabels } from '../../i18n/labels.js';
import { element, fill, part, withCode, type Child } from '../browser/dom.js';
import { gradeMark } from '../browser/issues.js';
import { describeFailure, WorkerClient } from '../browser/worker-client.js';
import type { RequestResult, Unreadable } from '../worker/requests.js';
import { resultBody, resultSummary } from './result.js';

const t = { ...resultLabels(document.documentElement.lang), ...runnerLabels(document.documentElement.lang) };

/** By guide. A worker starts with the first request that is run, so a page that is only read loads none. */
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
    for (const suggestion of this.root.querySelectorAll('[data-part="suggestion"]')) {
      suggestion.addEventListener('click', () => this.run(suggestion.textContent.trim()));
    }
  }

  private async run(request = this.request.value): Promise<void> {
    const run = ++this.runs;
    const { guide = '' } = this.root.dataset;
    const client = clients.get(guide) ?? new WorkerClient(guide);
    clients.set(guide, client);
    this.request.value = request;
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
      fill(this.summary, gradeMark('error'), element('span', {}, ...describeTrouble(result)));
      return fill(body);
    }
    const follow = (request: string): void => {
      // The button that was pressed is about to be replaced.
      this.summary.focus();
      void this.run(request);
    };
    fill(this.summary, ...resultSummary(result));
    fill(body, ...resultBody(result, { guidePrefix: this.root.dataset.prefix ?? '', follow }));
  }
}

function describeTrouble(trouble: Unreadable | string): Child[] {
  if (typeof trouble === 'string') return withCode(trouble);
  const { message, line, column = 1 } = trouble.unreadable;
  return withCode(`${t.unreadable} ${line === undefined ? '' : `${t.place(line, column)}: `}${message}`);
}

for (const root of document.querySelectorAll<HTMLElement>('[data-request-runner]')) new Runner(root).listen();

// The button that sends unchecked codes to the terminology server that the guide's author has named.
import type { Question } from '../../terminology/questions.js';
import { element, fill, part } from '../browser/dom.js';
import type { Workbench } from './workbench.js';

const TIMEOUT_MS = 30_000;
const FHIR_JSON = 'application/fhir+json';

/** Nothing is sent until the reader has seen the list and agreed, and then only what the list shows. */
export function mountTerminologyServer(bench: Workbench): void {
  const holder = bench.root.querySelector<HTMLElement>('[data-terminology-server]');
  const server = holder?.dataset.terminologyServer;
  if (!holder || !server) return;
  const [open, said] = [part(holder, 'ask-server'), part(holder, 'server-said')];
  const dialog = part<HTMLDialogElement>(holder, 'server-dialog');
  let questions: Question[] = [];
  let shown: Question[] = [];

  bench.on('changed', () => (open.hidden = true));
  bench.on('checked', async ({ issues }) => {
    const hasOpenCodes = issues.some(({ unchecked }) => unchecked);
    questions =
      (hasOpenCodes && (await bench.ask((client, text, options) => client.call('openCodes', text, options)))) || [];
    open.hidden = questions.length === 0;
  });
  bench.editor.onChange(() => fill(said));
  open.addEventListener('click', () => {
    shown = questions;
    fill(part(dialog, 'codes'), ...shown.map(describe));
    dialog.showModal();
  });
  part(dialog, 'cancel').addEventListener('click', () => dialog.close());
  part(dialog, 'send').addEventListener('click', async () => {
    dialog.close();
    open.hidden = true;
    fill(said, said.dataset.asking);
    const reasons = await send(server, shown, bench).catch((error: unknown) => [String(error)]);
    fill(said, reasons.length > 0 ? `${said.dataset.unanswered} ${reasons.join('; ')}.` : said.dataset.answered);
    bench.invalidate(0);
  });
}

function describe({ system, version, code, display, valueSet }: Question): HTMLElement {
  const where = [[system, version].filter(Boolean).join('|'), valueSet && `∈ ${valueSet.url}`]
    .filter(Boolean)
    .join(' ');
  return element('li', {}, element('code', {}, code), display && ` “${display}”`, element('small', {}, where));
}

/** Returns why some questions got no answer. The page makes the requests, so that its security policy governs them. */
async function send(server: string, questions: Question[], bench: Workbench): Promise<string[]> {
  const { TerminologyClient } = await import('../../terminology/server/client.js');
  const client = new TerminologyClient(async (path, json) => {
    const response = await fetch(path ? `${server}/${path}` : server, {
      method: json ? 'POST' : 'GET',
      headers: { accept: FHIR_JSON, ...(json && { 'content-type': FHIR_JSON }) },
      body: json && JSON.stringify(json),
      credentials: 'omit',
      referrerPolicy: 'no-referrer',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    return { status: response.status, body: await response.json().catch(() => undefined) };
  });
  const replies = await client.validate(questions);
  const answers = replies.flatMap((reply) => ('answer' in reply ? [] : reply));
  await bench.ask((worker) => worker.call('learn', answers));
  return [...new Set(replies.flatMap((reply) => ('answer' in reply ? reply.reason : [])))];
}

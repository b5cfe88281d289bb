import type { ContextResult, Evaluation, ResultItem } from '../../language/types.js';
import { button, element, fill, part, type Child } from '../browser/dom.js';
import { remark } from '../browser/issues.js';
import { describeFailure } from '../browser/worker-client.js';
import type { Opening } from '../links.js';
import type { Tabs } from './tabs.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** Evaluates the reader's expression against the instance, whenever either changes. */
export function mountFhirPathBox(bench: Workbench, tabs: Tabs, opening: Opening): void {
  const expression = part<HTMLTextAreaElement>(bench.root, 'expression');
  const context = part<HTMLInputElement>(bench.root, 'context');
  const output = part(bench.root, 'evaluation');
  let asked = 0;
  // An expression that stopped the worker is not run again until it is edited.
  let hasFailed = false;

  const evaluate = async (): Promise<void> => {
    const turn = ++asked;
    if (tabs.selected !== 'fhirpath' || hasFailed || !bench.diagnosis) return;
    if (expression.value.trim() === '') return fill(output, element('p', { class: 'pg-hint' }, t.fhirpath.hint));
    const path = context.value.trim() || undefined;
    const evaluation = await bench.ask((client, text, options) =>
      client.latest('evaluate', text, expression.value, { ...options, context: path }).catch((error: unknown) => {
        hasFailed = turn === asked;
        return { error: describeFailure(error) };
      }),
    );
    if (evaluation && turn === asked) fill(output, ...describeEvaluation(evaluation, path, bench));
  };

  for (const input of [expression, context]) {
    input.addEventListener('input', () => {
      hasFailed = false;
      void evaluate();
    });
  }
  bench.on('checked', evaluate);
  bench.on('failed', () => fill(output));
  tabs.onSelect(evaluate);
  if (opening.fhirpath === undefined) return;
  expression.value = opening.fhirpath;
  context.value = opening.context ?? '';
  tabs.select('fhirpath');
}

function describeEvaluation(evaluation: Evaluation, path: string | undefined, bench: Workbench): Child[] {
  if ('error' in evaluation) return [remark('error', evaluation.error)];
  const { results, isCutShort } = evaluation;
  if (results.length === 0) return [remark('information', t.fhirpath.noContext(path ?? ''))];
  const sections = results.flatMap((result) => [
    path !== undefined && element('h2', {}, jumpButton(result, result.path, bench)),
    ...describeResult(result, bench),
  ]);
  return [...sections, isCutShort && remark('information', t.fhirpath.cutShort)];
}

function describeResult({ items, error, undecided }: ContextResult, bench: Workbench): Child[] {
  if (error !== undefined) return [remark('error', error)];
  const rows = items.map((item) =>
    element(
      'li',
      {},
      jumpButton(item, item.text, bench),
      element('span', { class: 'pg-type' }, item.type.replace(/^\w+\./, '')),
    ),
  );
  const nothing = element(
    'li',
    {},
    element('code', {}, '{ }'),
    element('span', { class: 'pg-type' }, t.fhirpath.empty),
  );
  return [
    element('ol', { class: 'pg-values' }, ...(rows.length > 0 ? rows : [nothing])),
    undecided && remark('warning', undecided),
  ];
}

function jumpButton({ range }: Pick<ResultItem, 'range'>, text: string, { editor }: Workbench): HTMLElement {
  const code = element('code', {}, text === '' ? "''" : text);
  return range ? button('pg-jump', () => editor.reveal(range), code) : code;
}

import { InstanceNode } from '../fhir/instance-node.js';
import { FhirPathError, plainValue, typeOf, type PathItem } from '../fhirpath/engine.js';
import { textOf } from '../fhirpath/values.js';
import { writeJson } from '../formats/write-json.js';
import type { Report } from '../validator/checker.js';
import { isAtPath } from './position/element-context.js';
import type { ContextResult, EvaluateOptions, Evaluation, ResultItem } from './types.js';
import type { Workspace } from './workspace.js';

const MOST_SHOWN = 1000;
const LONGEST_TEXT = 500;

export function evaluate(
  workspace: Workspace,
  text: string,
  expression: string,
  { context, ...options }: EvaluateOptions,
): Evaluation {
  const { fhirpath, host } = workspace.checker;
  const fault = fhirpath.syntaxError(expression);
  if (fault !== undefined) return { error: `The expression cannot be evaluated: ${fault}.` };
  const report = workspace.report(text, options);
  const { root, issues, document: source } = report;
  if (!root) return { error: `There is no resource to evaluate it on. ${issues.at(-1)?.message ?? ''}`.trim() };
  const contexts = context ? [...descendants(root)].filter(matcher(context, report)) : [root];
  const results: ContextResult[] = [];
  let room = MOST_SHOWN;
  for (const node of contexts) {
    if (room <= 0) return { results, isCutShort: true };
    const result: ContextResult = { path: node.path, range: source.locate(node.pointer, 'name'), items: [] };
    results.push(result);
    try {
      const { items, undecided } = fhirpath.run(expression, node, host);
      Object.assign(result, { items: items.slice(0, room).map((item) => resultItem(item, report)), undecided });
      room -= Math.max(items.length, 1);
    } catch (error) {
      if (!(error instanceof FhirPathError)) throw error;
      result.error = error.message;
      room--;
    }
  }
  return { results, isCutShort: room < 0 };
}

function* descendants(node: InstanceNode): Generator<InstanceNode> {
  yield node;
  for (const child of node.children) yield* descendants(child);
}

/** Only the validator knows an item's slice; any other context follows from names and types. */
function matcher(context: string, { matches }: Report): (node: InstanceNode) => boolean {
  if (context.includes(':'))
    return (node) => matches?.get(node)?.some(({ tree }) => tree.element.id === context) ?? false;
  return (node) => isAtPath(node, context);
}

function resultItem(item: PathItem, report: Report): ResultItem {
  const isComplex = item instanceof InstanceNode && item.type.kind !== 'primitive';
  const whole = (isComplex ? undefined : textOf(item)) ?? writeJson(plainValue(item) ?? null, '');
  const result = { type: typeOf(item), text: whole.length > LONGEST_TEXT ? `${whole.slice(0, LONGEST_TEXT)}…` : whole };
  if (!(item instanceof InstanceNode)) return result;
  const isWritten = topOf(item) === report.root;
  return isWritten ? { ...result, path: item.path, range: report.document.locate(item.pointer, 'value') } : result;
}

function topOf(node: InstanceNode): InstanceNode {
  return node.parent ? topOf(node.parent) : node;
}

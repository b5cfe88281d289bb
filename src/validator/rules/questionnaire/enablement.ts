// https://hl7.org/fhir/questionnaire-definitions.html#Questionnaire.item.enableWhen, and SDC's `enableWhenExpression`
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { asBoolean } from '../../../fhirpath/values.js';
import { quoteList } from '../../../issues/wording.js';
import type { RuleContext } from '../../context.js';
import type { Environment } from './environment.js';
import { extensionValues, SDC, type Form, type Question } from './form.js';
import { compareValues, isSameValue, showValue } from './values.js';

const ORDERINGS = new Map<string, (order: number) => boolean>([
  ['>', (order) => order > 0],
  ['<', (order) => order < 0],
  ['>=', (order) => order >= 0],
  ['<=', (order) => order <= 0],
]);

/** Decides, for one response, which of its Questionnaire's items are enabled. */
export class Enablement {
  private readonly itemsBelow = new Map<InstanceNode, Map<string | undefined, InstanceNode[]>>();

  constructor(
    private readonly form: Form,
    private readonly response: InstanceNode,
    private readonly context: RuleContext,
  ) {}

  /**
   * `holder` is the response, item or answer in which the question's item stands or would stand. A string says why
   * the answer is unknown.
   */
  isEnabled(question: Question, holder: InstanceNode, environment: Environment): boolean | string {
    const [expression] = extensionValues(question.node, `${SDC}enableWhenExpression`);
    if (!expression) {
      return (
        this.meetsConditions(question, holder) ??
        `${quoteList(describeConditions(question), 'and')} can be read either way`
      );
    }
    const { items, unknown } = environment.evaluate(expression, 'response');
    return items ? asBoolean(items.slice(0, 1)) === true : unknown;
  }

  private meetsConditions(question: Question, holder: InstanceNode): boolean | undefined {
    const results = question.node.all('enableWhen').map((condition) => this.holds(condition, holder));
    if (results.every((result) => result === true)) return true;
    if (results.every((result) => result === false)) return false;
    const behavior = this.context.definitions.release === 'STU3' ? 'any' : question.node.text('enableBehavior');
    if (behavior === 'any' && results.includes(true)) return true;
    return behavior === 'all' && results.includes(false) ? false : undefined;
  }

  private holds(condition: InstanceNode, holder: InstanceNode): boolean | undefined {
    const source = this.form.byLinkId.get(condition.text('question') ?? '');
    const { operator, expected } = readCondition(condition);
    if (!source || !expected) return undefined;
    const answers = this.answersTo(source, holder);
    if (operator === 'exists') return answers.length > 0 === expected.value;
    if (operator === '=') return answers.some((answer) => isSameValue(answer, expected));
    if (operator === '!=') {
      // The releases read "not equal" differently where there is no answer, or where only some are equal.
      const equal = answers.filter((answer) => isSameValue(answer, expected)).length;
      return answers.length === 0 || (equal > 0 && equal < answers.length) ? undefined : equal === 0;
    }
    const test = ORDERINGS.get(operator);
    const orders = answers.map((answer) => compareValues(answer, expected));
    if (test && orders.some((order) => order !== undefined && test(order))) return true;
    return !test || orders.includes(undefined) ? undefined : false;
  }

  /** In a repeating group, only the answers of the same repeat count. */
  private answersTo(source: Question, holder: InstanceNode): InstanceNode[] {
    const lineage = new Set<string | undefined>();
    for (let at: Question | undefined = source; at; at = at.parent) lineage.add(at.linkId);
    let scope = holder;
    while (scope !== this.response && scope.parent) {
      const linkId = (scope.name === 'answer' ? scope.parent : scope).text('linkId');
      if (lineage.has(linkId)) break;
      scope = scope.parent;
    }
    if (scope.name === 'answer' && scope.parent?.text('linkId') === source.linkId) return [...scope.all('value')];
    const items = this.index(scope).get(source.linkId) ?? [];
    return items.flatMap((item) => item.all('answer')).flatMap((answer) => answer.all('value'));
  }

  private index(scope: InstanceNode): Map<string | undefined, InstanceNode[]> {
    let index = this.itemsBelow.get(scope);
    if (index) return index;
    this.itemsBelow.set(scope, (index = new Map()));
    const nodes = [scope];
    for (const node of nodes) {
      for (const child of node.children) if (child.name === 'item' || child.name === 'answer') nodes.push(child);
      const linkId = node.text('linkId');
      const known = index.get(linkId);
      if (known) known.push(node);
      else index.set(linkId, [node]);
    }
    return index;
  }
}

/** STU3 has no operators: a condition there has `hasAnswer` or an answer to equal. */
export function readCondition(condition: InstanceNode): { operator: string; expected?: InstanceNode } {
  const hasAnswer = condition.child('hasAnswer');
  if (hasAnswer) return { operator: 'exists', expected: hasAnswer };
  return { operator: condition.text('operator') ?? '=', expected: condition.child('answer') };
}

/** The question's conditions as a reader would write them. */
export function describeConditions({ node }: Question): string[] {
  const [expression] = extensionValues(node, `${SDC}enableWhenExpression`);
  if (expression) return [expression.text('expression') ?? ''];
  return node.all('enableWhen').map((condition) => {
    const { operator, expected } = readCondition(condition);
    return `${condition.text('question')} ${operator} ${expected ? showValue(expected) : ''}`;
  });
}

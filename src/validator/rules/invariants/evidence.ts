import { InstanceNode } from '../../../fhir/instance-node.js';
import { FhirPathError } from '../../../fhirpath/engine.js';
import { firstSteps, parseExpression, type Expression } from '../../../fhirpath/syntax.js';
import { textOf, type Items } from '../../../fhirpath/values.js';
import { quote } from '../../../issues/wording.js';

const MOST_ELEMENTS_SHOWN = 5;
const LONGEST_VALUE_SHOWN = 60;

/** What in the instance made an invariant fail, as a sentence, and the element to underline if there is one. */
export interface Evidence {
  sentence?: string;
  culprit?: InstanceNode;
}

/** A part of an invariant that selects what breaks it: items that must not be there, or values that must differ. */
interface Probe {
  finds: 'offenders' | 'repeats';
  selection: Expression;
}

type Evaluate = (expression: Expression) => Items;

/** Reads a failed invariant's expression once, to explain each of its failures. */
export function evidenceFinder(expression: string): (node: InstanceNode, evaluate: Evaluate) => Evidence {
  const parsed = parseExpression(expression);
  const [probes, operands] = [probesOf(parsed, true), [...new Set(firstSteps(parsed))]];
  return (node, evaluate) => {
    for (const probe of probes) {
      const evidence = tryProbe(probe, node, evaluate);
      if (evidence) return evidence;
    }
    return { sentence: describeOperands(operands, node) };
  };
}

/** Among alternatives, `x.empty()` is as often the condition as the demand, so it points at no element there. */
function probesOf(expression: Expression, isDemanded: boolean): Probe[] {
  if (expression.kind === 'operation') {
    const { operator, left, right } = expression;
    if (operator === 'implies') return probesOf(right, isDemanded);
    if (operator === 'or') return probesOf(right, false);
    return operator === 'and' ? [...probesOf(left, isDemanded), ...probesOf(right, isDemanded)] : [];
  }
  if (expression.kind !== 'call' || !expression.target) return [];
  const { name, target, args } = expression;
  if (name === 'isDistinct') return [{ finds: 'repeats', selection: target }];
  if (name === 'empty' && isDemanded) return [{ finds: 'offenders', selection: target }];
  if (name !== 'all') return [];
  const opposites = [false, true].map((value): Expression => ({ kind: 'literal', value }));
  const fails: Expression = { kind: 'call', name: 'iif', args: [...args, ...opposites] };
  return [{ finds: 'offenders', selection: { kind: 'call', name: 'where', target, args: [fails] } }];
}

function tryProbe({ finds, selection }: Probe, node: InstanceNode, evaluate: Evaluate): Evidence | undefined {
  let items: Items;
  try {
    items = evaluate(selection);
  } catch (error) {
    // The invariant may have been settled before it came to this part.
    if (error instanceof FhirPathError) return undefined;
    throw error;
  }
  if (finds === 'repeats') return firstRepeat(items);
  const [culprit] = items;
  if (!(culprit instanceof InstanceNode) || !culprit.path.startsWith(`${node.path}.`)) return undefined;
  const more = items.length > 1 ? `, and ${items.length - 1} more` : '';
  return { sentence: `It fails at ${quote(culprit.path.slice(node.path.length + 1))}${more}.`, culprit };
}

function firstRepeat(items: Items): Evidence | undefined {
  const seen = new Set<string>();
  for (const item of items) {
    const text = textOf(item);
    if (text === undefined) continue;
    if (seen.has(text)) {
      return { sentence: `${quote(text)} is repeated.`, culprit: item instanceof InstanceNode ? item : undefined };
    }
    seen.add(text);
  }
  return undefined;
}

/** What the instance has for the elements that the expression starts from. */
function describeOperands(operands: readonly string[], node: InstanceNode): string | undefined {
  const names = operands.filter((name) => node.type.elements.has(name));
  if (names.length === 0 || names.length > MOST_ELEMENTS_SHOWN) return undefined;
  const found = names.map((name) => {
    const [first, ...more] = node.all(name);
    if (!first) return `no \`${name}\``;
    if (more.length > 0) return `${more.length + 1} items in \`${name}\``;
    const text = textOf(first);
    return text === undefined || text.length > LONGEST_VALUE_SHOWN ? `\`${name}\`` : `\`${name}\` = ${quote(text)}`;
  });
  return `Found ${found.join(', ')}.`;
}

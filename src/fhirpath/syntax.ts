import fhirpath from 'fhirpath';
import { BoundedCache } from '../fhir/bounded-cache.js';
import { FhirPathError } from './error.js';
import { Temporal } from './temporal.js';
import { Quantity, type SystemValue } from './values.js';

/** A parsed expression. A step without a `target` applies to `$this`. `x is T` is held as the call `x.is(T)`. */
export type Expression =
  | { kind: 'literal'; value?: SystemValue }
  | { kind: 'variable'; name: string }
  | { kind: 'focus'; name: '$this' | '$index' | '$total' }
  | { kind: 'member'; target?: Expression; name: string }
  | { kind: 'call'; target?: Expression; name: string; args: Expression[] }
  | { kind: 'operation'; operator: string; left: Expression; right: Expression };

/** A node of fhirpath's parse tree. */
interface ParseNode {
  type: string;
  text?: string;
  delimitedText?: string;
  value?: string;
  unit?: string;
  direction?: string;
  children?: ParseNode[];
}

const ESCAPES: Partial<Record<string, string>> = { n: '\n', r: '\r', t: '\t', f: '\f' };

// Parsing is slow, and an invariant is read by the engine, by the validator's plans and by the checks on its profile.
const parsed = new BoundedCache<Expression>();

/** The result is shared: never change it. */
export function parseExpression(text: string): Expression {
  return parsed.get(text) ?? parsed.keep(text, parseAfresh(text));
}

function parseAfresh(text: string): Expression {
  let tree: ParseNode;
  try {
    tree = fhirpath.parse(withDelimitedKeywords(withSingleQuotes(text))) as ParseNode;
  } catch (error) {
    const [first = ''] = String(error instanceof Error ? error.message : error).split('\n');
    throw new FhirPathError(
      first.replace(/^line: (\d+); column: (\d+); message: /, 'at $1:$2, ').replace(/ expecting \{.*/, ''),
    );
  }
  return convert(tree);
}

/** The name in a type argument such as `Quantity` or `FHIR.string`. */
export function typeName(expression: Expression | undefined): string {
  if (expression?.kind !== 'member') throw new FhirPathError('a type name was expected');
  return expression.target ? `${typeName(expression.target)}.${expression.name}` : expression.name;
}

/** STU3's grammar has double quotes, and published R5 invariants still use them for strings. */
function withSingleQuotes(text: string): string {
  return text.replace(/'(?:\\.|[^'\\])*'|"([^"'\\]*)"/g, (literal, quoted?: string, at = 0) => {
    if (quoted === undefined) return literal;
    return text[at - 1] === '.' ? `\`${quoted}\`` : `'${quoted}'`;
  });
}

/** The grammar wants text.`div`, but the reference validator also takes `text.div`, and so authors write that. */
function withDelimitedKeywords(text: string): string {
  return text.replace(/'(?:\\.|[^'\\])*'|(?<=\.)(div|mod)\b/g, (found, keyword?: string) =>
    keyword ? `\`${keyword}\`` : found,
  );
}

function convert(node: ParseNode, target?: Expression): Expression {
  const text = node.text ?? '';
  switch (node.type) {
    case 'EntireExpression':
    case 'TermExpression':
    case 'InvocationTerm':
    case 'ParenthesizedTerm':
    case 'LiteralTerm':
    case 'FunctionInvocation':
    case 'TypeSpecifier':
      return convert(childOf(node, 0), target);
    case 'InvocationExpression':
      return convert(childOf(node, 1), convert(childOf(node, 0)));
    case 'MemberInvocation':
    case 'Identifier':
      return { kind: 'member', target, name: unquote(text) };
    case 'QualifiedIdentifier':
      return (node.children ?? []).slice(1).reduce((outer, step) => convert(step, outer), convert(childOf(node, 0)));
    case 'Functn':
      return { kind: 'call', target, name: unquote(text), args: argumentsOf(node) };
    case 'IndexerExpression':
      return { kind: 'call', target: convert(childOf(node, 0)), name: '[]', args: [convert(childOf(node, 1))] };
    case 'TypeExpression':
      return { kind: 'call', target: convert(childOf(node, 0)), name: text, args: [convert(childOf(node, 1))] };
    case 'PolarityExpression':
      return {
        kind: 'operation',
        operator: '*',
        left: convert(childOf(node, 0)),
        right: { kind: 'literal', value: text === '-' ? -1 : 1 },
      };
    case 'ExternalConstantTerm':
      return {
        kind: 'variable',
        name: unquote(node.delimitedText ?? node.text ?? childOf(childOf(node, 0), 0).text ?? ''),
      };
    case 'ThisInvocation':
      return target ?? { kind: 'focus', name: '$this' };
    case 'IndexInvocation':
      return { kind: 'focus', name: '$index' };
    case 'TotalInvocation':
      return { kind: 'focus', name: '$total' };
  }
  if (node.type.endsWith('Literal')) return { kind: 'literal', value: literalValue(node) };
  if (!node.type.endsWith('Expression')) throw new FhirPathError(`${node.type} is not supported`);
  return { kind: 'operation', operator: text, left: convert(childOf(node, 0)), right: convert(childOf(node, 1)) };
}

function argumentsOf({ children = [] }: ParseNode): Expression[] {
  return children.flatMap((child): Expression[] => {
    if (child.type === 'ParamList') return (child.children ?? []).map((argument) => convert(argument));
    if (child.type !== 'SortDirectionArgument') return [];
    const key = convert(childOf(child, 0));
    return [child.direction === 'desc' ? { kind: 'call', name: 'desc', args: [key] } : key];
  });
}

function literalValue({ type, text = '', value, unit = '' }: ParseNode): SystemValue | undefined {
  switch (type) {
    case 'BooleanLiteral':
      return text === 'true';
    case 'StringLiteral':
      return unquote(text);
    case 'NumberLiteral':
    case 'LongNumberLiteral':
      return parseFloat(text);
    case 'QuantityLiteral':
      return new Quantity(Number(value), unquote(unit), value);
    case 'DateLiteral':
      return Temporal.parse('Date', text.slice(1));
    case 'DateTimeLiteral':
      return Temporal.parse('DateTime', text.slice(1));
    case 'TimeLiteral':
      return Temporal.parse('Time', text.slice(2));
    default:
      return undefined;
  }
}

/** An unknown escape keeps its backslash, since published invariants write regular expressions that way. */
function unquote(text: string): string {
  if (!/^['`]/.test(text)) return text;
  return text.slice(1, -1).replace(/\\(u[0-9a-fA-F]{4}|[nrtf'"`\\/])/g, (_, escape: string) => {
    return escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape);
  });
}

function childOf(node: ParseNode, index: number): ParseNode {
  const child = node.children?.[index];
  if (!child) throw new FhirPathError('the expression is incomplete');
  return child;
}

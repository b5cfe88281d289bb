// Parses FHIRPath: https://hl7.org/fhirpath/grammar.html
import { BoundedCache } from '../fhir/bounded-cache.js';
import { FhirPathError } from './error.js';
import { Temporal } from './temporal.js';
import { syntaxError, tokensOf, unquote, type Token } from './tokens.js';
import { CALENDAR_UNIT, Decimal, Quantity, type ComputedValue } from './values.js';

/** A parsed expression. A step without a `target` applies to `$this`. `x is T` is held as the call `x.is(T)`. */
export type Expression =
  | { kind: 'literal'; value?: ComputedValue }
  | { kind: 'variable'; name: string }
  | { kind: 'focus'; name: '$this' | '$index' | '$total' }
  | { kind: 'member'; target?: Expression; name: string }
  | { kind: 'call'; target?: Expression; name: string; args: Expression[] }
  | { kind: 'operation'; operator: string; left: Expression; right: Expression };

/** From the loosest to the tightest: https://hl7.org/fhirpath/#operator-precedence */
const PRECEDENCE = new Map(
  ['implies', 'or xor', 'and', 'in contains', '= ~ != !~', '< <= > >=', '|', 'is as', '+ - &', '* / div mod'].flatMap(
    (operators, level) => operators.split(' ').map((operator): [string, number] => [operator, level]),
  ),
);

/** Words that cannot start a path. After a dot any word is a name, since authors write `text.div`. */
const RESERVED = new Set(['and', 'or', 'xor', 'implies', 'div', 'mod']);

const parsed = new BoundedCache<Expression>();

/** Throws FhirPathError. The result is shared: never change it. */
export function parseExpression(text: string): Expression {
  try {
    return parsed.get(text) ?? parsed.keep(text, new Parser(text).parse());
  } catch (error) {
    throw error instanceof RangeError ? new FhirPathError('the expression is nested too deeply') : error;
  }
}

/** The name in a type argument such as `Quantity` or `FHIR.string`. */
export function typeName(expression: Expression | undefined): string {
  if (expression?.kind !== 'member') throw new FhirPathError('a type name was expected');
  return expression.target ? `${typeName(expression.target)}.${expression.name}` : expression.name;
}

/** The names that the paths of an expression start with, outside the arguments of functions. */
export function firstSteps(expression: Expression): string[] {
  if (expression.kind === 'operation') return [...firstSteps(expression.left), ...firstSteps(expression.right)];
  if (expression.kind !== 'member' && expression.kind !== 'call') return [];
  if (expression.target) return firstSteps(expression.target);
  return expression.kind === 'member' ? [expression.name] : [];
}

class Parser {
  private readonly tokens: Token[];
  private at = 0;

  constructor(private readonly source: string) {
    this.tokens = tokensOf(source);
  }

  parse(): Expression {
    const expression = this.expression(0);
    if (this.next.kind !== 'end') this.fail('an operator');
    return expression;
  }

  private get next(): Token {
    return this.tokens[this.at] as Token;
  }

  private take(): Token {
    return this.tokens[this.at++] as Token;
  }

  private accept(text: string): boolean {
    if (this.next.text !== text) return false;
    this.at++;
    return true;
  }

  private expect(text: string): void {
    if (!this.accept(text)) this.fail(`'${text}'`);
  }

  private fail(expected: string): never {
    const { kind, text, start } = this.next;
    const found = kind === 'end' ? 'the expression ends' : `${kind === 'string' ? text : `'${text}'`} stands`;
    throw syntaxError(this.source, start, `${found} where ${expected} is expected`);
  }

  /** Reads operations whose operators have at least the given precedence. All associate to the left. */
  private expression(loosest: number): Expression {
    let left = this.signed();
    for (let level; (level = PRECEDENCE.get(this.next.text) ?? -1) >= loosest;) {
      const operator = this.take().text;
      if (operator === 'is' || operator === 'as') {
        left = this.steps({ kind: 'call', target: left, name: operator, args: [this.typeSpecifier()] });
      } else left = { kind: 'operation', operator, left, right: this.expression(level + 1) };
    }
    return left;
  }

  private typeSpecifier(): Expression {
    let type: Expression = { kind: 'member', target: undefined, name: this.name() };
    while (this.tokens[this.at + 2]?.text !== '(' && this.accept('.')) {
      type = { kind: 'member', target: type, name: this.name() };
    }
    return type;
  }

  /** `-x` is held as `x * -1`, unless it is a decimal literal, which keeps its digits. */
  private signed(): Expression {
    const sign = this.accept('-') ? -1 : this.accept('+') ? 1 : undefined;
    if (sign === undefined) return this.steps(this.term());
    const left = this.signed();
    if (left.kind === 'literal' && left.value instanceof Decimal && left.value.value > 0) {
      return sign > 0 ? left : { kind: 'literal', value: new Decimal(`-${left.value}`) };
    }
    return { kind: 'operation', operator: '*', left, right: { kind: 'literal', value: sign } };
  }

  private steps(start: Expression): Expression {
    for (let target = start; ;) {
      if (this.accept('.')) target = this.accept('$this') ? target : this.invocation(target);
      else if (this.accept('[')) {
        target = { kind: 'call', target, name: '[]', args: [this.expression(0)] };
        this.expect(']');
      } else return target;
    }
  }

  private term(): Expression {
    const { kind, text } = this.next;
    if (this.accept('(')) {
      const inner = this.expression(0);
      this.expect(')');
      return inner;
    }
    if (this.accept('{')) {
      this.expect('}');
      return { kind: 'literal', value: undefined };
    }
    if (this.accept('%'))
      return { kind: 'variable', name: this.next.kind === 'string' ? unquote(this.take()) : this.name() };
    if (text === '$this' || text === '$index' || text === '$total') {
      this.at++;
      return { kind: 'focus', name: text };
    }
    if (kind === 'symbol' || kind === 'end' || RESERVED.has(text)) this.fail('a name or a value');
    const isName = kind === 'delimited' || (kind === 'word' && text !== 'true' && text !== 'false');
    return isName ? this.invocation(undefined) : { kind: 'literal', value: this.literal() };
  }

  private literal(): ComputedValue | undefined {
    const token = this.take();
    const { kind, text } = token;
    if (kind === 'word') return text === 'true';
    if (kind === 'time') return Temporal.parse('Time', text.slice('@T'.length));
    if (kind === 'date') return Temporal.parse(text.includes('T') ? 'DateTime' : 'Date', text.slice('@'.length));
    if (kind !== 'number') return unquote(token);
    if (this.next.kind === 'string' || CALENDAR_UNIT.test(this.next.text)) {
      return new Quantity(parseFloat(text), unquote(this.take()), text);
    }
    return text.includes('.') ? new Decimal(text) : parseFloat(text);
  }

  private name(): string {
    if (!['word', 'delimited', 'doubleQuoted'].includes(this.next.kind)) this.fail('a name');
    return unquote(this.take());
  }

  private invocation(target: Expression | undefined): Expression {
    const name = this.name();
    if (!this.accept('(')) return { kind: 'member', target, name };
    const args: Expression[] = [];
    while (!this.accept(')')) {
      if (args.length > 0 && !this.accept(',')) this.fail("',' or ')'");
      const argument = this.expression(0);
      const isDescending = name === 'sort' && !this.accept('asc') && this.accept('desc');
      args.push(isDescending ? { kind: 'call', name: 'desc', args: [argument] } : argument);
    }
    return { kind: 'call', target, name, args };
  }
}

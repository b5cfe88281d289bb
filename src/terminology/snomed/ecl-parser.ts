// Reads the brief syntax of the Expression Constraint Language 2.2 (http://snomed.org/ecl, section 5.1).
import { Scanner, SnomedSyntaxError } from './scanner.js';

export type Constraint =
  | { kind: 'concept'; id: string }
  | { kind: 'any' }
  | { kind: 'hierarchy'; operator: string; of: Constraint }
  | { kind: 'memberOf'; of: Constraint }
  | { kind: 'and' | 'or' | 'minus'; parts: Constraint[] }
  | { kind: 'dotted'; of: Constraint; attribute: Constraint }
  | { kind: 'refined'; of: Constraint; refinement: Refinement };

export type Refinement =
  | { kind: 'and' | 'or'; parts: Refinement[] }
  | { kind: 'group'; cardinality: Cardinality; refinement: Refinement }
  | Attribute;

export interface Attribute {
  kind: 'attribute';
  cardinality: Cardinality;
  /** The refined concept is the relationship's value, not its source. */
  isReversed: boolean;
  name: Constraint;
  comparison: string;
  value: Constraint | string | number;
}

export type Cardinality = [min: number, max: number];

/** The constraint may be well formed, but uses a part of the language that Igloo does not evaluate. */
export class UnsupportedEcl extends Error {}

const HIERARCHY_OPERATOR = /!![<>]|<<!|>>!|<<|>>|<!|>!|<|>/y;
const LOGICAL_OPERATOR = /(?:and|or|minus)\b|,/iy;
const COMPARISON = /!=|<=|>=|=|<|>/y;
/** The long syntax's keywords, and identifiers from other schemes such as `LOINC#8867-4`. */
const OTHER_SYNTAX =
  /(?:descendant|ancestor|child|parent|member)(?:OrSelf)?Of\b|(?:any|top|bottom|reverseOf)\b|"?[a-z][\w-]*#/iy;

/** Throws SnomedSyntaxError or UnsupportedEcl. */
export function parseEcl(text: string): Constraint {
  const scanner = new Scanner(text);
  const parsed = constraint(scanner);
  scanner.expectEnd();
  return parsed;
}

function constraint(scanner: Scanner): Constraint {
  let first = subConstraint(scanner);
  if (scanner.take(':')) return { kind: 'refined', of: first, refinement: refinement(scanner) };
  while (scanner.take('.')) first = { kind: 'dotted', of: first, attribute: subConstraint(scanner) };
  const { kind, parts } = series(scanner, first, subConstraint);
  return kind ? { kind, parts } : first;
}

/** Operands joined by one logical operator. Mixing operators needs brackets (section 6.4). */
function series<T>(
  scanner: Scanner,
  first: T,
  operand: (scanner: Scanner) => T,
): { kind?: 'and' | 'or' | 'minus'; parts: T[] } {
  const parts = [first];
  let kind: 'and' | 'or' | 'minus' | undefined;
  for (let word; (word = scanner.take(LOGICAL_OPERATOR));) {
    const next = (word === ',' ? 'and' : word.toLowerCase()) as typeof kind;
    if (kind && (next !== kind || kind === 'minus'))
      throw new SnomedSyntaxError('brackets must say in which order `AND`, `OR` and `MINUS` apply');
    kind = next;
    parts.push(operand(scanner));
  }
  return { kind, parts };
}

function subConstraint(scanner: Scanner): Constraint {
  const operator = scanner.take(HIERARCHY_OPERATOR);
  const isMemberOf = scanner.take('^');
  if (isMemberOf && scanner.take('[')) throw new UnsupportedEcl('the fields of a reference set');
  if (scanner.take(OTHER_SYNTAX)) throw new UnsupportedEcl('the long syntax or an alternate identifier');
  let of: Constraint;
  if (scanner.take('*')) of = { kind: 'any' };
  else if (scanner.take('(')) of = scanner.nested(() => constraint(scanner), ')');
  else of = { kind: 'concept', id: scanner.conceptId() };
  if (scanner.take('{{')) throw new UnsupportedEcl('a filter or history supplement in `{{ }}`');
  if (isMemberOf) of = { kind: 'memberOf', of };
  return operator ? { kind: 'hierarchy', operator, of } : of;
}

function refinement(scanner: Scanner): Refinement {
  const first = subRefinement(scanner);
  const { kind, parts } = series(scanner, first, subRefinement);
  if (kind === 'minus')
    throw new SnomedSyntaxError('`MINUS` after a refinement needs brackets around the refined part');
  return kind ? { kind, parts } : first;
}

function subRefinement(scanner: Scanner): Refinement {
  if (opensRefinement(scanner)) {
    scanner.expect('(');
    return scanner.nested(() => refinement(scanner), ')');
  }
  const [min = '1', max = '*'] = scanner.take(/\[\s*\d+\s*\.\.\s*(?:\d+|\*)\s*\]/y)?.match(/\d+|\*/g) ?? [];
  const cardinality: Cardinality = [Number(min), max === '*' ? Infinity : Number(max)];
  if (scanner.take('{'))
    return { kind: 'group', cardinality, refinement: scanner.nested(() => refinement(scanner), '}') };
  const isReversed = scanner.take(/R(?![a-z])/iy) !== undefined;
  const name = subConstraint(scanner);
  const comparison = scanner.take(COMPARISON) ?? scanner.fail('`=` or another comparison');
  if (scanner.take(/(?:match|wild)\s*:|\(\s*"/iy)) throw new UnsupportedEcl('a search term');
  const value = scanner.concreteValue() ?? subConstraint(scanner);
  if (typeof value !== 'number' && !/^!?=$/.test(comparison))
    throw new SnomedSyntaxError(`\`${comparison}\` compares only with a number, such as \`#5\``);
  return { kind: 'attribute', cardinality, isReversed, name, comparison, value };
}

/** A bracket may open a refinement or an attribute's name. A name is followed by a comparison. */
function opensRefinement(scanner: Scanner): boolean {
  const start = scanner.position;
  if (!scanner.take('(')) return false;
  for (let depth = 1, token; depth > 0 && (token = scanner.take(/\|[^|]*\||"(?:[^"\\]|\\.)*"|[^]/y));) {
    if (token === '(') depth++;
    if (token === ')') depth--;
  }
  const isName = scanner.take(COMPARISON) !== undefined;
  scanner.position = start;
  return !isName;
}

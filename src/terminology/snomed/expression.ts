// Reads a post-coordinated expression (SNOMED CT Compositional Grammar 2.4, http://snomed.org/scg).
import { Scanner } from './scanner.js';

export interface Expression {
  /** The concepts that the expression is a kind of. */
  focus: string[];
  /** Every concept that it names. */
  concepts: string[];
}

/** Whether a code is meant as an expression, and is not just a wrong id. */
export function isExpression(code: string): boolean {
  return /^(===|<<<|\d+\s*[:+|])/.test(code);
}

/** Throws SnomedSyntaxError. */
export function parseExpression(text: string): Expression {
  const scanner = new Scanner(text);
  const concepts: string[] = [];

  function concept(): string {
    concepts.push(scanner.conceptId());
    return concepts.at(-1) as string;
  }

  function attributeSet(): void {
    do {
      concept();
      scanner.expect('=');
      if (scanner.take('(')) scanner.nested(subExpression, ')');
      else if (scanner.concreteValue() === undefined) concept();
    } while (scanner.take(/,(?!\s*\{)/y));
  }

  function subExpression(): string[] {
    const focus = [concept()];
    while (scanner.take('+')) focus.push(concept());
    if (!scanner.take(':')) return focus;
    if (scanner.take('{')) scanner.nested(attributeSet, '}');
    else attributeSet();
    while (scanner.take(/,?\s*\{/y)) scanner.nested(attributeSet, '}');
    return focus;
  }

  scanner.take(/===|<<</y);
  const focus = subExpression();
  scanner.expectEnd();
  return { focus, concepts };
}

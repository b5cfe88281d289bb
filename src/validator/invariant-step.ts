import { CORE_STRUCTURE } from '../fhir/canonical.js';
import type { Definitions } from '../fhir/definitions.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import type { TypeInfo } from '../fhir/type-model.js';
import type { ElementDefinition, ElementDefinitionConstraint } from '../fhir/types.js';
import { FhirPathError } from '../fhirpath/error.js';
import { parseExpression, type Expression } from '../fhirpath/syntax.js';
import type { Check } from './context.js';
import type { StatedRule } from './element-steps.js';
import { isTrueByPresence } from './presence-logic.js';
import { correctedExpression } from './rules/invariants/errata.js';
import { invariantCheck } from './rules/invariants/invariants.js';
import type { Step } from './run.js';

/** Constraints that the validator checks in code, which can say more exactly than FHIRPath what is wrong and where. */
const NATIVE_CONSTRAINTS = new Set(['ele-1', 'ext-1', 'txt-1', 'txt-2', 'ref-1', 'dom-3', 'bdl-11', 'bdl-12', 'csd-1']);

/** Working out when an expression is sure to be true costs more than evaluating it a few times. */
const USES_BEFORE_REASONING = 8;
/** A node's shape has a bit for each element that it has. Elements past the last bit share that bit. */
const LAST_BIT = 29;
const MOST_SHAPES = 2_000;

interface Invariant {
  check: Check;
  expression: string;
  words: ReadonlySet<string>;
  /** Authors may give one key to different rules, so it takes the expression as well to tell a repeated rule. */
  identity: string;
  /** Null if it cannot be parsed. */
  parsed?: Expression | null;
}

/** ElementDefinition.constraint: one step for an element's constraints, but for those that `covered` elements have too. */
export function invariantStep(
  { element, source }: StatedRule,
  type: TypeInfo,
  covered: readonly ElementDefinition[],
  definitions: Definitions,
): Step | undefined {
  // An author may choose a native constraint's key too, where the base type does not have it.
  const stated = element.constraint?.filter(
    (constraint) =>
      !NATIVE_CONSTRAINTS.has(constraint.key) || !(constraint.source ?? source.profile).startsWith(CORE_STRUCTURE),
  );
  if (!stated?.length) return undefined;
  const inherited = covered.flatMap((other) => other.constraint ?? []);
  const invariants = stated.flatMap((constraint): Invariant[] => {
    const { key } = constraint;
    if (inherited.some((other) => isCopyOf(other, constraint))) return [];
    const check = invariantCheck(constraint, { ...source, constraintKey: key }, definitions);
    if (!check) return [];
    const expression = correctedExpression(key, constraint.expression ?? '');
    return [{ check, expression, words: new Set(expression.match(/\w+/g)), identity: `${key} ${expression}` }];
  });
  if (invariants.length === 0) return undefined;
  // A profile's expression may be faulty, which only evaluating it would show.
  const isOfSpecification = definitions.find(source.profile)?.source.origin === 'bundled';
  const select = isOfSpecification ? invariantsToEvaluate(invariants, type) : () => invariants;
  return (node, run) => {
    for (const { check, words, identity } of select(node)) run.checkReading(words, check, node, identity);
  };
}

/** A snapshot may hold a base type's constraint as another edition of the specification wrote it. */
function isCopyOf(original: ElementDefinitionConstraint, copy: ElementDefinitionConstraint): boolean {
  if (original.key !== copy.key || original.severity !== copy.severity) return false;
  if (original.expression === copy.expression) return true;
  return copy.source === undefined ? original.human === copy.human : copy.source.startsWith(CORE_STRUCTURE);
}

/** Leaves out, for each node, the invariants that are sure to be true given only which children it has. */
function invariantsToEvaluate(
  invariants: readonly Invariant[],
  type: TypeInfo,
): (node: InstanceNode) => readonly Invariant[] {
  const byShape = new Map<number, readonly Invariant[]>();
  const named = [...type.elements.values()].filter(({ name }) => invariants.some(({ words }) => words.has(name)));
  const relevant = named.reduce((bits, { order }) => bits | bitOf(order), 0);
  let uses = 0;
  return ({ children }) => {
    if (uses < USES_BEFORE_REASONING) {
      uses++;
      return invariants;
    }
    let shape = 0;
    for (const { property } of children) shape |= bitOf(property?.element.order ?? LAST_BIT);
    shape &= relevant;
    let open = byShape.get(shape);
    if (!open) {
      open = invariants.filter((invariant) => !isTrueForShape(invariant, type, shape));
      if (byShape.size < MOST_SHAPES) byShape.set(shape, open);
    }
    return open;
  };
}

function bitOf(order: number): number {
  return 1 << Math.min(order, LAST_BIT);
}

function isTrueForShape(invariant: Invariant, type: TypeInfo, shape: number): boolean {
  if (invariant.parsed === undefined) invariant.parsed = parse(invariant.expression);
  const has = (name: string): boolean | undefined => {
    const order = type.elements.get(name)?.order ?? LAST_BIT;
    return (shape & bitOf(order)) === 0 ? false : order < LAST_BIT || undefined;
  };
  return invariant.parsed !== null && isTrueByPresence(invariant.parsed, type, has);
}

function parse(expression: string): Expression | null {
  try {
    return parseExpression(expression);
  } catch (error) {
    if (error instanceof FhirPathError) return null;
    throw error;
  }
}

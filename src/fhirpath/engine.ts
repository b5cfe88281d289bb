import type { InstanceNode } from '../fhir/instance-node.js';
import { compile } from './compile.js';
import { FhirPathError } from './error.js';
import type { Evaluator, FhirPathHost, EvaluationState } from './state.js';
import { parseExpression, type Expression } from './syntax.js';
import { EMPTY, type Items } from './values.js';

export { FhirPathError } from './error.js';
export type { FhirPathHost } from './state.js';
export { plainValue, typeOf, type PathItem } from './values.js';

export interface Evaluation extends Pick<EvaluationState, 'undecided' | 'imprecise' | 'castSeveral'> {
  items: Items;
}

/**
 * Evaluates FHIRPath on instance nodes, so that results keep their types and places. The fhirpath library does decimal
 * arithmetic, conversions and units. Parsing and walking the instance are done here, in a fraction of its time.
 */
export class FhirPathEngine {
  private readonly compiled = new Map<string | Expression, Evaluator | FhirPathError>();

  /** Throws FhirPathError. */
  evaluate(expression: string, node: InstanceNode, host?: FhirPathHost, variables?: Record<string, Items>): Items {
    return this.run(expression, node, host, variables).items;
  }

  /** Like `evaluate`, but also says whether the result rests on something unknown. */
  run(
    expression: string | Expression,
    node: InstanceNode,
    host?: FhirPathHost,
    variables?: Record<string, Items>,
  ): Evaluation {
    const evaluator = this.compile(expression);
    if (evaluator instanceof FhirPathError) throw evaluator;
    const state: EvaluationState = {
      context: node,
      resource: (variables?.resource?.[0] as InstanceNode | undefined) ?? node.resource,
      host,
      variables: variables && new Map(Object.entries(variables)),
      focus: [node],
      index: 0,
      total: EMPTY,
      undecided: undefined,
      imprecise: false,
      castSeveral: false,
    };
    const items = evaluator(state);
    return { items, undecided: state.undecided, imprecise: state.imprecise, castSeveral: state.castSeveral };
  }

  /** Why an expression can never be evaluated: bad syntax, an unknown function, a wrong number of arguments. */
  syntaxError(expression: string): string | undefined {
    const evaluator = this.compile(expression);
    return evaluator instanceof FhirPathError ? evaluator.message : undefined;
  }

  private compile(expression: string | Expression): Evaluator | FhirPathError {
    let evaluator = this.compiled.get(expression);
    if (evaluator) return evaluator;
    try {
      evaluator = compile(typeof expression === 'string' ? parseExpression(expression) : expression);
    } catch (error) {
      if (!(error instanceof FhirPathError || error instanceof RangeError)) throw error;
      evaluator = error instanceof FhirPathError ? error : new FhirPathError('the expression is nested too deeply');
    }
    this.compiled.set(expression, evaluator);
    return evaluator;
  }
}

// Evaluates a Questionnaire's expressions on a response: https://hl7.org/fhir/uv/sdc/expressions.html
import { InstanceNode } from '../../../fhir/instance-node.js';
import { FhirPathError, plainValue, type PathItem } from '../../../fhirpath/engine.js';
import { firstSteps, parseExpression } from '../../../fhirpath/syntax.js';
import { systemType, type Items } from '../../../fhirpath/values.js';
import { QUESTIONNAIRE } from '../../../issues/rules/questionnaires.js';
import { quote } from '../../../issues/wording.js';
import type { RuleContext } from '../../context.js';
import { extensionValues, nameOf, SDC, type Form, type Question } from './form.js';

/** `unknown` continues "… is not checked, because ". */
export type Result = { items: Items; unknown?: undefined } | { items?: undefined; unknown: string };

/** What the expressions on a Questionnaire, or on one of its items, can see of a response. */
export class Environment {
  private variables?: { known: Record<string, Items>; unknown: Map<string, string> };

  private constructor(
    readonly context: RuleContext,
    /** The Questionnaire or its item. */
    private readonly definition: InstanceNode,
    /** `%context`: the response or its item. */
    readonly node: InstanceNode,
    private readonly outer?: Environment,
  ) {}

  static of(form: Form, response: InstanceNode, context: RuleContext): Environment {
    return new Environment(context, form.node, response);
  }

  /** A question that the response leaves out is seen as an item that has only its `linkId`. */
  inside({ node, linkId }: Question, item: InstanceNode | undefined): Environment {
    const type = this.node.type.properties.get('item')?.type ?? this.node.type;
    return new Environment(this.context, node, item ?? InstanceNode.root(type, { linkId }), this);
  }

  /**
   * `expression` is an Expression or a string. SDC starts a path at the item, but older tools start at the response, so
   * forms are written both ways. A path starts wherever its first name exists; `prefers` settles names such as `item`.
   */
  evaluate(expression: InstanceNode, prefers: 'item' | 'response' = 'item'): Result {
    const text = expressionText(expression);
    const language = expression.text('language') ?? 'text/fhirpath';
    if (text === undefined || language !== 'text/fhirpath') {
      return { unknown: `its expression is ${text === undefined ? 'kept elsewhere' : `in ${quote(language)}`}` };
    }
    const { known, unknown } = this.visibleVariables();
    try {
      const [response, names] = [this.root().node, firstSteps(parseExpression(text))];
      const [usual, other] = prefers === 'item' ? [this.node, response] : [response, this.node];
      const isOnlyInOther = (name: string): boolean => !hasStep(usual, name) && hasStep(other, name);
      const start = names.some(isOnlyInOther) ? other : usual;
      const { items, undecided } = this.context.fhirpath.run(text, start, this.context, known);
      return undecided ? { unknown: undecided } : { items };
    } catch (error) {
      if (!(error instanceof FhirPathError)) throw error;
      const cause = [...unknown].find(([name]) => error.message.endsWith(`%${name}`))?.[1];
      return { unknown: cause ?? `${quote(text)} cannot be evaluated: ${error.message}` };
    }
  }

  /**
   * The value of a setting such as `minValue` or `required`, which an expression may compute. Undefined if there is
   * none. If it cannot be computed, that is reported on `subject`, the part of the response that it would govern.
   */
  setting(stated: InstanceNode | undefined, question: Question, subject: InstanceNode): InstanceNode | undefined {
    const expression = stated && computation(stated);
    if (!stated || !expression) return stated;
    const { items, unknown } = this.evaluate(expression);
    if (items) return items[0] === undefined ? undefined : asNode(items[0], this.root().node);
    const name = stated.name === 'value' ? stated.parent?.text('url')?.replace(/^.*[/-]/, '') : stated.name;
    const message = `The ${quote(name)} of the ${nameOf(question)} is not checked, because ${unknown}.`;
    this.context.report(QUESTIONNAIRE.unchecked, subject, message, { severity: 'information' });
    return undefined;
  }

  private root(): Environment {
    return this.outer?.root() ?? this;
  }

  /** A variable can use those before it, and hides an outer one of the same name. */
  private visibleVariables(): NonNullable<Environment['variables']> {
    if (this.variables) return this.variables;
    const outer = this.outer?.visibleVariables();
    const given: Record<string, Items> = outer
      ? { qitem: [this.definition] }
      : { questionnaire: [this.definition], resource: [this.node] };
    const known: Record<string, Items> = { ...outer?.known, ...given, context: [this.node] };
    const unknown = new Map(outer?.unknown);
    this.variables = { known, unknown };
    for (const name of suppliedNames(this.definition)) {
      delete known[name];
      unknown.set(name, `only a form filler has the value of ${quote(`%${name}`)}`);
    }
    for (const variable of extensionValues(this.definition, 'variable')) {
      const name = variable.text('name');
      if (name === undefined) continue;
      const result = this.evaluate(variable);
      if (result.items) known[name] = result.items;
      else {
        delete known[name];
        unknown.set(name, `the variable ${quote(`%${name}`)} has no value here: ${result.unknown}`);
      }
    }
    return this.variables;
  }
}

export function expressionText(expression: InstanceNode): string | undefined {
  return typeof expression.value === 'string' ? expression.value : expression.text('expression');
}

/** The expression that computes an element's value, or stands in its place. */
export function computation(stated: InstanceNode): InstanceNode | undefined {
  if (stated.type.name === 'Expression') return stated;
  return extensionValues(stated, 'cqf-expression')[0] ?? extensionValues(stated, 'cqf-calculatedValue')[0];
}

/** Wraps a computed value in a node of the FHIR type that corresponds to it. */
export function asNode(item: PathItem, response: InstanceNode): InstanceNode | undefined {
  if (item instanceof InstanceNode) return item;
  if (typeof item === 'object' && 'unit' in item) {
    const [system, code = system] = item.unit.includes('|')
      ? item.unit.split('|')
      : ['http://unitsofmeasure.org', item.unit];
    return response.detached('Quantity', { value: item.value, system, code });
  }
  const type = systemType(item);
  return response.detached(type.charAt(0).toLowerCase() + type.slice(1), plainValue(item) ?? null);
}

function hasStep({ type }: InstanceNode, name: string): boolean {
  return type.elements.has(name) || type.name === name;
}

/** The names of the launch context and the population context. */
function suppliedNames(definition: InstanceNode): string[] {
  const launched = definition.extensions(`${SDC}launchContext`).flatMap((launch) => launch.extensions('name'));
  return [
    ...launched.map((name) => name.text('value') ?? name.child('value')?.text('code')),
    ...extensionValues(definition, `${SDC}itemPopulationContext`).map((expression) => expression.text('name')),
  ].filter((name) => name !== undefined);
}

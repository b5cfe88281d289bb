import { InstanceNode } from '../fhir/instance-node.js';
import type { SearchParameter } from '../fhir/types.js';
import type { PathItem } from '../fhirpath/engine.js';
import { matcherOf } from './matchers/index.js';
import type { Matcher, ValueTest } from './matchers/matcher.js';
import { about, mapOrRefuse, Refusal } from './refusal.js';
import { requireResourceType, splitValue, type Parameter } from './request.js';
import type { SearchParameters } from './search-parameters.js';
import type { ResourceStore, Stored } from './store.js';

type Criterion = (resource: InstanceNode) => boolean;

/** One step of a parameter's name: `subject:Patient`. */
interface Step {
  code: string;
  modifier?: string;
}

/** Limits the work: a chain through references that allow any type branches at every step. */
const LONGEST_CHAIN = 6;

export class Search {
  private readonly criteria = new Map<string, Criterion | Refusal>();

  constructor(
    private readonly store: ResourceStore,
    private readonly parameters: SearchParameters,
  ) {}

  /** The resources of a type that meet every parameter. */
  run(type: string, parameters: readonly Parameter[]): Stored[] {
    const criteria = mapOrRefuse(parameters, ({ name, value }) => {
      const criterion =
        name.split(/\.|:_has:/).length > LONGEST_CHAIN
          ? new Refusal('not-supported', `A chain may have at most ${LONGEST_CHAIN} steps.`)
          : this.attempt(type, name, value);
      if (criterion instanceof Refusal) throw criterion.about(name);
      // A parameter without a value is ignored: https://hl7.org/fhir/search.html#errors
      return (resource: InstanceNode) => value === '' || about(name, () => criterion(resource));
    });
    return this.store.current(type).filter(({ node }) => criteria.every((meets) => meets(node)));
  }

  private attempt(type: string, name: string, value: string): Criterion | Refusal {
    const key = JSON.stringify([type, name, value]);
    let criterion = this.criteria.get(key);
    if (criterion) return criterion;
    const [first = '', ...rest] = name.split('.');
    try {
      if (/^_has(:|$)/.test(name)) criterion = this.reverseChain(name, value);
      else if (rest.length > 0) criterion = this.chain(type, parseStep(first), rest.join('.'), value);
      else criterion = this.comparison(type, parseStep(first), value);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      criterion = error;
    }
    this.criteria.set(key, criterion);
    return criterion;
  }

  private chain(type: string, { code, modifier }: Step, rest: string, value: string): Criterion {
    const parameter = this.parameters.require(type, code, 'reference');
    if (parameter.type !== 'reference') {
      throw new Refusal(
        'invalid',
        `\`${code}\` is a ${parameter.type} parameter, and only a reference can be chained.`,
      );
    }
    if (modifier) this.requireTarget(parameter, modifier);
    const allowed = modifier ? [modifier] : this.targetsOf(parameter);
    const [next = ''] = rest.split(/[.:]/);
    const targets = allowed.filter((target) => next === '_has' || this.parameters.find(target, next));
    const branches = (targets.length > 0 ? targets : allowed.slice(0, 1)).map(
      (target) => [target, this.attempt(target, rest, value)] as const,
    );
    if (branches.every(([, branch]) => branch instanceof Refusal)) throw branches[0]?.[1];
    return (resource) =>
      this.parameters.references(parameter, resource, this.store).some((reference) => {
        const target = this.store.resolve(reference);
        return branches.some(([name, meets]) => target?.type.isA(name) && !(meets instanceof Refusal) && meets(target));
      });
  }

  /**
   * `_has:Observation:patient:code=x` matches a resource that an Observation with that code refers to:
   * https://hl7.org/fhir/search.html#has
   */
  private reverseChain(name: string, value: string): Criterion {
    const [, type, code = '', rest = ''] = /^_has:([^:]+):([^:]+):(.+)$/s.exec(name) ?? [];
    if (type === undefined) throw new Refusal('invalid', 'Write `_has:Type:reference:parameter`.');
    requireResourceType(type, this.store.definitions.model);
    const parameter = this.parameters.require(type, code, 'reference');
    if (parameter.type !== 'reference') throw new Refusal('invalid', `\`${code}\` is not a reference parameter.`);
    const meets = this.attempt(type, rest, value);
    if (meets instanceof Refusal) throw meets;
    const targets = this.store
      .current(type)
      .filter(({ node }) => meets(node))
      .flatMap(({ node }) => this.parameters.references(parameter, node, this.store))
      .map((reference) => this.store.followLatest(reference)?.node);
    return (resource) => targets.includes(resource);
  }

  /**
   * `code$value` matches an element in which every component matches its part:
   * https://hl7.org/fhir/search.html#composite
   */
  private compositeMatcher(parameter: SearchParameter): Matcher {
    const components = this.parameters.components(parameter);
    const compile = (value: string): ValueTest => {
      const parts = splitValue(value, '$');
      if (parts.length !== components.length)
        throw new Refusal('invalid', `\`${value}\` is not \`${components.map(({ code }) => code).join('$')}\`.`);
      const tests = components.map((component, index) => {
        const test = matcherOf(component).compile(parts[index] ?? '', undefined, this.store);
        return (element: InstanceNode) => this.parameters.values(component, element, this.store).some(test);
      });
      return (item) => item instanceof InstanceNode && tests.every((test) => test(item));
    };
    return { modifiers: [], compile };
  }

  private targetsOf({ target }: SearchParameter): readonly string[] {
    const types: readonly string[] = target ?? ['Resource'];
    return types.includes('Resource') ? this.store.definitions.model.resourceTypeNames() : types;
  }

  private comparison(type: string, { code, modifier }: Step, value: string): Criterion {
    const namesType = /^[A-Z]/.test(modifier ?? '');
    const parameter = this.parameters.require(type, code, namesType ? 'reference' : undefined);
    const isReference = parameter.type === 'reference';
    const valuesOf = (resource: InstanceNode): PathItem[] =>
      this.parameters[isReference ? 'references' : 'values'](parameter, resource, this.store);
    if (modifier === 'missing') {
      if (!/^(true|false|)$/.test(value))
        throw new Refusal('invalid', `\`${value}\` is neither \`true\` nor \`false\`.`);
      return (resource) => (valuesOf(resource).length === 0) === (value === 'true');
    }
    const matcher = parameter.type === 'composite' ? this.compositeMatcher(parameter) : matcherOf(parameter);
    if (modifier && namesType && isReference) this.requireTarget(parameter, modifier);
    else if (modifier !== undefined) requireModifier(matcher, modifier);
    const alternatives = splitValue(value, ',').filter(Boolean);
    const tests = alternatives.map((alternative) => matcher.compile(alternative, modifier, this.store));
    const isNegated = modifier === 'not' || modifier === 'not-in';
    return (resource) => valuesOf(resource).some((item) => tests.some((test) => test(item))) !== isNegated;
  }

  private requireTarget({ code, target }: SearchParameter, type: string): void {
    const { model } = this.store.definitions;
    requireResourceType(type, model);
    if (!target || target.some((allowed) => model.resource(type)?.isA(allowed))) return;
    throw new Refusal('invalid', `\`${code}\` refers to ${target.join(', ')}, never to \`${type}\`.`);
  }
}

function parseStep(step: string): Step {
  const colon = step.indexOf(':');
  return colon < 0 ? { code: step } : { code: step.slice(0, colon), modifier: step.slice(colon + 1) };
}

function requireModifier({ modifiers }: Matcher, modifier: string): void {
  if (modifiers.includes(modifier)) return;
  const supported = [...modifiers, 'missing'].map((name) => `\`:${name}\``).join(', ');
  throw new Refusal('not-supported', `\`:${modifier}\` is not supported on it. Its modifiers here are ${supported}.`);
}

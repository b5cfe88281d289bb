import type { InstanceNode } from '../fhir/instance-node.js';
import { closest } from '../fhir/suggest.js';
import type { SearchParameter } from '../fhir/types.js';
import type { PathItem } from '../fhirpath/engine.js';
import { didYouMean } from '../issues/wording.js';
import { dateMatcher } from './matchers/date.js';
import type { Matcher } from './matchers/matcher.js';
import { referenceMatcher } from './matchers/reference.js';
import { stringMatcher } from './matchers/string.js';
import { tokenMatcher } from './matchers/token.js';
import { uriMatcher } from './matchers/uri.js';
import { mapOrRefuse, Refusal } from './refusal.js';
import { requireResourceType, splitValue, type Parameter } from './request.js';
import type { SearchParameters } from './search-parameters.js';
import type { ResourceStore, Stored } from './store.js';

type Criterion = (resource: InstanceNode) => boolean;

/** One step of a parameter's name: `subject:Patient`. */
interface Step {
  code: string;
  modifier?: string;
}

const MATCHERS = new Map<string, Matcher>([
  ['token', tokenMatcher],
  ['reference', referenceMatcher],
  ['string', stringMatcher],
  ['date', dateMatcher],
  ['uri', uriMatcher],
]);

/** The specification defines these in prose; an expression, where one has any, is not their meaning. */
const UNSUPPORTED =
  /^_(sort|(rev)?include|has|summary|elements|total|contained(Type)?|filter|list|format|pretty|type|in|text|content|query)$/;

/** A chain through references that allow any type branches at every step. */
const LONGEST_CHAIN = 6;

export function isSearchable({ type, expression }: SearchParameter): boolean {
  return MATCHERS.has(type) && Boolean(expression);
}

export class Search {
  private readonly criteria = new Map<string, Criterion | Refusal>();

  constructor(
    private readonly store: ResourceStore,
    private readonly parameters: SearchParameters,
  ) {}

  /** The resources of a type that meet every parameter. */
  run(type: string, parameters: readonly Parameter[]): Stored[] {
    const criteria = mapOrRefuse(parameters, ({ name, value }) => {
      const steps = name.split('.').map(parseStep);
      const criterion =
        steps.length > LONGEST_CHAIN
          ? new Refusal('not-supported', `A chain may have at most ${LONGEST_CHAIN} steps.`)
          : this.attempt(type, steps, value);
      if (criterion instanceof Refusal) throw criterion.about(name);
      // The specification has a parameter without a value ignored.
      return value === '' ? () => true : criterion;
    });
    return this.store.current(type).filter(({ node }) => criteria.every((meets) => meets(node)));
  }

  private attempt(type: string, steps: Step[], value: string): Criterion | Refusal {
    const key = JSON.stringify([type, steps, value]);
    let criterion = this.criteria.get(key);
    if (criterion) return criterion;
    const [step = { code: '' }, ...rest] = steps;
    try {
      criterion = rest.length > 0 ? this.chain(type, step, rest, value) : this.comparison(type, step, value);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      criterion = error;
    }
    this.criteria.set(key, criterion);
    return criterion;
  }

  private chain(type: string, { code, modifier }: Step, rest: Step[], value: string): Criterion {
    const parameter = this.definition(type, code, 'reference');
    if (parameter.type !== 'reference') {
      throw new Refusal(
        'invalid',
        `\`${code}\` is a ${parameter.type} parameter, and only a reference can be chained.`,
      );
    }
    if (modifier) this.requireTarget(parameter, modifier);
    const allowed = modifier ? [modifier] : this.targetsOf(parameter);
    const [next] = rest;
    const targets = allowed.filter((target) => next && this.parameters.find(target, next.code));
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

  private targetsOf({ target }: SearchParameter): readonly string[] {
    const types: readonly string[] = target ?? ['Resource'];
    return types.includes('Resource') ? this.store.definitions.model.resourceTypeNames() : types;
  }

  private comparison(type: string, { code, modifier }: Step, value: string): Criterion {
    const namesType = /^[A-Z]/.test(modifier ?? '');
    const parameter = this.definition(type, code, namesType ? 'reference' : undefined);
    const isReference = parameter.type === 'reference';
    const valuesOf = (resource: InstanceNode): PathItem[] =>
      this.parameters[isReference ? 'references' : 'values'](parameter, resource, this.store);
    if (modifier === 'missing') {
      if (!/^(true|false|)$/.test(value))
        throw new Refusal('invalid', `\`${value}\` is neither \`true\` nor \`false\`.`);
      return (resource) => (valuesOf(resource).length === 0) === (value === 'true');
    }
    const matcher = matcherOf(parameter);
    if (modifier && namesType && isReference) this.requireTarget(parameter, modifier);
    else if (modifier !== undefined) requireModifier(matcher, modifier);
    const alternatives = splitValue(value, ',').filter(Boolean);
    const tests = alternatives.map((alternative) => matcher.compile(alternative, modifier, this.store));
    return (resource) => valuesOf(resource).some((item) => tests.some((test) => test(item))) !== (modifier === 'not');
  }

  private definition(type: string, code: string, kind?: SearchParameter['type']): SearchParameter {
    const parameter = this.parameters.find(type, code, kind);
    if (parameter?.expression && !UNSUPPORTED.test(code)) return parameter;
    if (parameter || UNSUPPORTED.test(code)) throw new Refusal('not-supported', `\`${code}\` is not supported here.`);
    const codes = this.parameters.of(type).map((known) => known.code);
    const suggestion = didYouMean(closest(code, [...codes, '_count']));
    throw new Refusal('not-supported', `\`${code}\` is not a search parameter of \`${type}\`.${suggestion}`);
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

function matcherOf({ code, type }: SearchParameter): Matcher {
  // R5 retyped `_profile` as a reference; its values are still URLs.
  const matcher = code === '_profile' ? uriMatcher : MATCHERS.get(type);
  if (matcher) return matcher;
  const supported = [...MATCHERS.keys()].join(', ');
  throw new Refusal('not-supported', `\`${code}\` is a ${type} parameter. The types supported here are ${supported}.`);
}

function requireModifier({ modifiers }: Matcher, modifier: string): void {
  if (modifiers.includes(modifier)) return;
  const supported = [...modifiers, 'missing'].map((name) => `\`:${name}\``).join(', ');
  throw new Refusal('not-supported', `\`:${modifier}\` is not supported on it. Its modifiers here are ${supported}.`);
}

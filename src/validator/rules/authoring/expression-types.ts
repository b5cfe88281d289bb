// https://hl7.org/fhirpath/#type-safety-and-strict-evaluation
import { upperFirst } from '../../../fhir/element.js';
import { closest } from '../../../fhir/suggest.js';
import type { TypeInfo, TypeModel } from '../../../fhir/type-model.js';
import type { Expression } from '../../../fhirpath/syntax.js';
import { didYouMean, quote, quoteList } from '../../../issues/wording.js';

/** The types that the items of a collection can have; undefined where that cannot be told without an instance. */
export type Types = readonly TypeInfo[] | undefined;

type Call = Extract<Expression, { kind: 'call' }>;

/** Functions that give some of their input. */
const FILTERS = new Set('where first last tail skip take single distinct intersect exclude trace sort []'.split(' '));
/** Functions whose arguments are evaluated on each item of the input. */
const ITERATORS = new Set('where select all exists repeat aggregate sort iif trace defineVariable'.split(' '));
/** Functions whose first argument is a condition. */
const TESTS = new Set(['where', 'exists', 'all']);
/** The types that a function's input must have, or derive from. */
const INPUTS = new Map([
  ...'upper lower toChars indexOf substring startsWith endsWith matches matchesFull replaceMatches contains replace'
    .split(' ')
    .map((name): [string, string[]] => [name, ['string', 'uri', 'base64Binary', 'xhtml']]),
  ['resolve', ['Reference', 'CodeableReference', 'string', 'uri']],
  ['memberOf', ['Coding', 'CodeableConcept', 'CodeableReference', 'Quantity', 'string', 'uri']],
]);
const SYSTEM_TYPES = new Set('Any Boolean String Integer Long Decimal Date DateTime Time Quantity'.split(' '));

/** Follows an expression through the types of a release, noting each name that no instance could have. */
export class ExpressionTypes {
  readonly problems = new Set<string>();

  constructor(
    private readonly model: TypeModel,
    private readonly variables: ReadonlyMap<string, Types>,
  ) {}

  of(expression: Expression, focus: Types): Types {
    switch (expression.kind) {
      case 'literal':
        return undefined;
      case 'variable':
        return this.variables.get(expression.name);
      case 'focus':
        return expression.name === '$this' ? focus : undefined;
      case 'member':
        if (expression.target) return this.member(this.of(expression.target, focus), expression.name);
        return this.named(focus, expression.name) ?? this.member(focus, expression.name);
      case 'call':
        return this.call(expression, focus);
      case 'operation': {
        const [left, right] = [this.of(expression.left, focus), this.of(expression.right, focus)];
        return expression.operator === '|' ? either(left, right) : undefined;
      }
    }
  }

  /** A path may start with the name of the type that it is about. */
  private named(focus: Types, name: string): Types {
    const type = /^[A-Z]/.test(name) ? this.model.type(name) : undefined;
    if (!focus) return type && [type];
    const own = focus.filter((candidate) => candidate.isA(name) || candidate.path === name);
    if (own.length > 0) return own;
    return type && focus.some((candidate) => isOpen(candidate) && type.isA(candidate.name)) ? [type] : undefined;
  }

  private member(input: Types, name: string): Types {
    if (!input) return undefined;
    const found = input.flatMap((type) => {
      const typed = type.properties.get(name);
      return (type.elements.get(name)?.properties ?? (typed ? [typed] : [])).map((property) => property.type);
    });
    if (
      input.some(
        (type) => (name === 'value' && type.kind === 'primitive') || (isOpen(type) && !type.elements.has(name)),
      )
    ) {
      return undefined;
    }
    if (found.length > 0) return [...new Set(found)];
    const owners = quoteList(input.map(({ path }) => path));
    const meant = closest(
      name,
      input.flatMap((type) => [...type.elements.keys()]),
    );
    const isType = /^[A-Z]/.test(name) && this.model.type(name) !== undefined;
    this.problems.add(
      isType
        ? `It names ${quote(name)}, but it is evaluated on ${owners}.`
        : `${owners} has no element ${quote(name)}.${didYouMean(meant)}`,
    );
    return undefined;
  }

  private call({ name, target, args }: Call, focus: Types): Types {
    const input = target ? this.of(target, focus) : focus;
    if (name === 'is' || name === 'as' || name === 'ofType') {
      const type = this.typeNamed(args[0]);
      return name === 'is' || !type || isOpen(type) ? undefined : [type];
    }
    // Each round of `repeat` starts from what the last one found, which may be of other types.
    const each = name === 'repeat' ? undefined : input;
    const [first] = args.map((argument) => this.of(argument, ITERATORS.has(name) ? each : either(focus, input)));
    this.checkInput(name, input);
    if (TESTS.has(name) && first?.every((type) => type.name !== 'boolean')) {
      const given = quoteList(first.map((type) => type.name));
      this.problems.add(
        `\`${name}()\` needs a true or false condition, but is given ${given}. Add \`.exists()\` to it.`,
      );
    }
    if (name === 'select') return first;
    if (name === 'union' || name === 'combine') return either(input, first);
    if (name === 'extension') return this.member(input, 'extension');
    return FILTERS.has(name) ? input : undefined;
  }

  private checkInput(name: string, input: Types): void {
    const wanted = INPUTS.get(name);
    if (!wanted || !input || input.some((type) => isOpen(type) || wanted.some((one) => type.isA(one)))) return;
    this.problems.add(`\`${name}()\` does not work on ${quoteList(input.map((type) => type.name))}.`);
  }

  private typeNamed(argument: Expression | undefined): TypeInfo | undefined {
    if (argument?.kind !== 'member') return undefined;
    const { name, target } = argument;
    if (target && (target.kind !== 'member' || target.name !== 'FHIR')) return undefined;
    const type = this.model.type(name);
    // The core's own expressions write `Uri` for `uri`, and name profiles such as `SimpleQuantity` as types.
    const isKnown = type ?? this.model.type(name.charAt(0).toLowerCase() + name.slice(1));
    if (!isKnown && !SYSTEM_TYPES.has(upperFirst(name)) && !name.endsWith('Quantity')) {
      this.problems.add(`There is no type ${quote(name)}.${didYouMean(closest(name, this.model.resourceTypeNames()))}`);
    }
    return type;
  }
}

/** An item of an abstract type has the elements of whichever type it really is. */
function isOpen({ kind, structure }: TypeInfo): boolean {
  return kind !== 'backbone' && structure.abstract && structure.derivation !== 'constraint';
}

function either(a: Types, b: Types): Types {
  return a && b && [...new Set([...a, ...b])];
}

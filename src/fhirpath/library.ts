// The fhirpath library does decimal arithmetic, conversions and units. It is given values, never the instance, so it can
// neither change the data nor reach the network.
import fhirpath from 'fhirpath';
import { FhirPathError } from './error.js';
import { Temporal, type TemporalType } from './temporal.js';
import {
  Decimal,
  EMPTY,
  isInteger,
  Quantity,
  systemValue,
  textOf,
  type ComputedValue,
  type Items,
  type PathItem,
  type SystemValue,
} from './values.js';

type Evaluator = (root: object, variables: Record<string, unknown>) => unknown[];

const CONVERSIONS = 'Boolean Integer Long Decimal Date DateTime Time Quantity'.split(' ');

/** The functions that fhirpath evaluates for us. */
export const LIBRARY_FUNCTIONS: ReadonlySet<string> = new Set([
  ...CONVERSIONS.flatMap((type) => [`to${type}`, `convertsTo${type}`]),
  ...'abs ceiling exp floor ln log power round sqrt truncate sum min max avg'.split(' '),
  ...'convertsToString lastIndexOf toChars join split trim encode decode escape unescape'.split(' '),
  ...'now today timeOfDay dateOf timeOf timezoneOffsetOf'.split(' '),
  ...'yearOf monthOf dayOf hourOf minuteOf secondOf millisecondOf'.split(' '),
]);

const evaluators = new Map<string, Evaluator>();

export function libraryCall(name: string, input: Items, args: readonly Items[]): Items {
  // Loading the library takes a twentieth of a first run, and this is all that most invariants ask of it.
  const digits = name === 'toInteger' && input.length === 1 && args.length === 0 && systemValue(input[0]);
  if (typeof digits === 'string' && /^\d{1,9}$/.test(digits)) return [Number(digits)];
  return evaluate([input, ...args], ([target, ...rest]) => `${target}.${name}(${rest.join(', ')})`);
}

export function libraryOperation(operator: string, left: Items, right: Items): Items {
  const results = evaluate([left, right], (operands) => operands.join(` ${operator} `));
  // The library calls any whole result an integer, even that of `1.5 + 0.5`.
  const isDecimal = operator === '/' || (operator !== 'div' && !(isInteger(left[0]) && isInteger(right[0])));
  return results.map((item) => (isDecimal && typeof item === 'number' ? new Decimal(item.toFixed(1)) : item));
}

function evaluate(operands: readonly Items[], compose: (terms: string[]) => string): Items {
  const variables: Record<string, unknown> = {};
  const terms = operands.map((items, index) => {
    const valued = items.filter((item) => systemValue(item) !== undefined);
    variables[`v${index}`] = valued.map(toLibrary);
    return `%v${index}${conversion(systemValue(valued[0]))}`;
  });
  const expression = compose(terms);
  try {
    const evaluator = evaluators.get(expression) ?? compile(expression);
    const results = evaluator({}, variables);
    const types = fhirpath.types(results);
    return results.length === 0
      ? EMPTY
      : results.flatMap((result, index) => fromLibrary(result, types[index] ?? '') ?? []);
  } catch (error) {
    throw new FhirPathError(error instanceof Error ? error.message : String(error));
  }
}

function compile(expression: string): Evaluator {
  const evaluator = fhirpath.compile(expression, undefined, {
    resolveInternalTypes: false,
    preciseMath: true,
  }) as Evaluator;
  evaluators.set(expression, evaluator);
  return evaluator;
}

function toLibrary(item: PathItem): unknown {
  const value = systemValue(item);
  if (typeof value === 'number') return fhirpath.FP_Decimal.getDecimal(textOf(item) ?? value);
  return typeof value === 'object' ? value.toString() : value;
}

function conversion(value: SystemValue | undefined): string {
  if (value instanceof Temporal) return `.select(to${value.type}())`;
  return value instanceof Quantity ? '.select(toQuantity())' : '';
}

function fromLibrary(result: unknown, qualifiedType: string): ComputedValue | undefined {
  if (typeof result === 'string' || typeof result === 'boolean') return result;
  const [type, text] = [qualifiedType.replace('System.', ''), String(result)];
  if (type === 'Quantity')
    return new Quantity(parseFloat(text), text.slice(text.indexOf(' ') + 1).replace(/^'|'$/g, ''));
  if (type === 'Decimal') return new Decimal(text);
  return /^(Date|Time)/.test(type) ? Temporal.parse(type as TemporalType, text) : Number(text);
}

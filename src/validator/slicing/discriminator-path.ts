import { FhirPathError } from '../../fhirpath/error.js';
import { parseExpression, typeName, type Expression } from '../../fhirpath/syntax.js';

/** A discriminator's path is simple FHIRPath, so that it can be followed in definitions as well as in instances. */
export type PathStep =
  | { kind: 'child'; name: string }
  | { kind: 'extension'; url: string }
  | { kind: 'type'; name: string }
  | { kind: 'resolve' };

/** Undefined if the path is more than simple FHIRPath. `$this` has no steps. */
export function parseDiscriminatorPath(path: string): PathStep[] | undefined {
  const plain = path.replaceAll('[x]', '');
  if (plain === '$this') return [];
  if (/^\w+(\.\w+)*$/.test(plain)) return plain.split('.').map((name) => ({ kind: 'child', name }));
  try {
    return stepsOf(parseExpression(plain));
  } catch (error) {
    if (error instanceof FhirPathError) return undefined;
    throw error;
  }
}

function stepsOf(expression: Expression | undefined): PathStep[] | undefined {
  if (!expression || (expression.kind === 'focus' && expression.name === '$this')) return [];
  if (expression.kind !== 'member' && expression.kind !== 'call') return undefined;
  const before = stepsOf(expression.target);
  if (!before) return undefined;
  if (expression.kind === 'member') return [...before, { kind: 'child', name: expression.name }];
  const [argument] = expression.args;
  if (expression.name === 'resolve') return [...before, { kind: 'resolve' }];
  if (expression.name === 'ofType' || expression.name === 'as') {
    return [...before, { kind: 'type', name: typeName(argument).replace('FHIR.', '') }];
  }
  const url = literalText(argument);
  if (expression.name === 'extension' && url) return [...before, { kind: 'extension', url }];
  const last = before.at(-1);
  const filter =
    expression.name === 'where' && last?.kind === 'child' && last.name === 'extension' && urlFilter(argument);
  return filter ? [...before.slice(0, -1), { kind: 'extension', url: filter }] : undefined;
}

/** The URL in `url = '…'`. */
function urlFilter(test: Expression | undefined): string | undefined {
  if (test?.kind !== 'operation' || test.operator !== '=') return undefined;
  return test.left.kind === 'member' && test.left.name === 'url' ? literalText(test.right) : undefined;
}

function literalText(expression: Expression | undefined): string | undefined {
  return expression?.kind === 'literal' && typeof expression.value === 'string' ? expression.value : undefined;
}

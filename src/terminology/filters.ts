import type { ValueSetComposeIncludeFilter } from 'fhir/r5.js';
import { textOf } from '../fhir/loose-json.js';
import { wholeMatch } from '../fhir/regex.js';
import { answerOf, NO, unknown, YES, type Answer } from './answer.js';
import { reachable, type Concept, type KnownSystem } from './concept.js';
import { STANDARD_SYSTEMS } from './standard-systems.js';
import { convertUnit, UCUM } from './ucum.js';

/** Whether a code passes one filter. The concept is undefined where the code system cannot say that it has the code. */
export type Filter = (code: string, concept: Concept | undefined) => Answer;

type Values = (concept: Concept) => readonly string[];

const codesOf = (concepts: Concept[]): string[] => concepts.map(({ code }) => code);

/** The properties that every code system has, declared or not. */
const BUILT_IN = new Map<string, Values>([
  ['code', ({ code }) => [code]],
  ['concept', ({ code }) => [code]],
  ['display', ({ display }) => (display === undefined ? [] : [display])],
  ['designation', ({ designations }) => designations.map(({ value }) => value)],
  ['parent', ({ parents }) => codesOf(parents)],
  ['child', ({ children }) => codesOf(children)],
  ['inactive', ({ inactive }) => [String(inactive === true)]],
  ['notSelectable', ({ abstract }) => [String(abstract === true)]],
  ['status', ({ inactive, deprecated }) => [inactive ? 'retired' : deprecated ? 'deprecated' : 'active']],
]);

const HIERARCHY = new Map<string, (root: Concept) => Iterable<Concept>>([
  ['is-a', (root) => reachable(root, 'children')],
  ['is-not-a', (root) => reachable(root, 'children')],
  ['descendent-of', (root) => descendants(root)],
  ['descendent-leaf', (root) => descendants(root).filter(({ children }) => children.length === 0)],
  ['child-of', (root) => root.children],
  ['generalizes', (root) => reachable(root, 'parents')],
]);

function descendants(root: Concept): Concept[] {
  return [...reachable(root, 'children')].slice(1);
}

export function isBuiltInProperty(property: string): boolean {
  return BUILT_IN.has(property);
}

export function isHierarchyOperator(op: string): boolean {
  return HIERARCHY.has(op);
}

export function compileFilter(filter: ValueSetComposeIncludeFilter, system: KnownSystem): Filter {
  const [property, op, value] = [textOf(filter.property), textOf(filter.op), textOf(filter.value)];
  const words = [property, op, value].join(' ').trim();
  const undecided = unknown(`the filter \`${words}\` on \`${system.url}\` cannot be worked out offline`);
  if (property === undefined || op === undefined || value === undefined) return () => undecided;
  const onCode = property === 'concept' || property === 'code';
  if (onCode && HIERARCHY.has(op)) return hierarchyFilter(op, value, system);
  if (system.url === UCUM && property === 'canonical' && op === '=') {
    return (code) => answerOf(convertUnit(1, code, value) !== undefined);
  }
  const test = valueTest(op, value, system);
  if (!test) return () => undecided;
  if (onCode) return (code, concept) => answerOf(test([concept?.code ?? code]));
  const builtIn = system.resource && BUILT_IN.get(property);
  if (!builtIn && !system.hasProperty(property))
    return () => (STANDARD_SYSTEMS.has(system.url) || system.resource ? undecided : (system.gap ?? undecided));
  // What a concept states comes first, but a hierarchy may be stated in part and nested in part.
  const isLink = property === 'parent' || property === 'child';
  const stated = builtIn && !isLink && op === 'exists' && system.hasProperty(property);
  return (_code, concept) => {
    if (!concept) return system.gap ?? NO;
    const own = isLink ? undefined : concept.properties.get(property);
    return answerOf(test(own ?? (builtIn && !stated ? builtIn(concept) : [])));
  };
}

function hierarchyFilter(op: string, value: string, system: KnownSystem): Filter {
  const root = system.lookup(value);
  const selected = new Set(root.answer === 'yes' ? HIERARCHY.get(op)?.(root.concept) : []);
  const [inside, outside] = op === 'is-not-a' ? [NO, YES] : [YES, NO];
  const includesRoot = op === 'is-a' || op === 'is-not-a' || op === 'generalizes';
  return (code, concept) => {
    if (code === value) return includesRoot ? inside : outside;
    if (concept && selected.has(concept)) return inside;
    // Part of a code system may lack the links between the concepts that it has.
    return system.gap ?? outside;
  };
}

function valueTest(
  op: string,
  value: string,
  system: KnownSystem,
): ((values: readonly string[]) => boolean) | undefined {
  const among = (wanted: string[]): ((values: readonly string[]) => boolean) => {
    const set = new Set(wanted.map((one) => one.trim().replace(/\|[^#]*#/, '#')));
    return (values) => values.some((one) => set.has(one) || set.has(one.slice(one.indexOf('#') + 1)));
  };
  switch (op) {
    case '=':
      return among([value]);
    case 'in':
      return among(value.split(','));
    case 'not-in': {
      const isAmong = among(value.split(','));
      return (values) => !isAmong(values);
    }
    case 'exists':
      return (values) => values.length > 0 === (value === 'true');
    case 'regex': {
      const pattern = wholeMatch(value);
      return pattern && ((values) => values.some((one) => pattern.test(one)));
    }
    default: {
      // A hierarchy operator on a property whose values are codes of the same system.
      if (!HIERARCHY.has(op)) return undefined;
      const passes = hierarchyFilter(op, value, system);
      return (values) =>
        values.some((code) => {
          const found = system.lookup(code);
          return found.answer === 'yes' && passes(code, found.concept).answer === 'yes';
        });
    }
  }
}

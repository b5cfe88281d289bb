import type { ValueSetComposeIncludeFilter } from 'fhir/r5.js';
import { textOf } from '../fhir/loose-json.js';
import { overBudgetReason, wholeMatch } from '../fhir/regex.js';
import { answerOf, anyOf, isUnknown, NO, not, unknown, YES, type Answer } from './answer.js';
import { reachable, type Concept, type KnownSystem } from './concept.js';
import { SNOMED_CT } from './external-systems.js';
import { STANDARD_SYSTEMS } from './standard-systems.js';
import { convertUnit, UCUM } from './ucum.js';

/** Whether a code passes one filter. The concept is undefined where the code system cannot say that it has the code. */
export type Filter = (code: string, concept: Concept | undefined) => Answer;

type ValueTest = (values: readonly string[]) => Answer;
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

/** The operators are those of codesystem-filter-operator.html. */
export function compileFilter(filter: ValueSetComposeIncludeFilter, system: KnownSystem): Filter {
  const [property, op, value] = [textOf(filter.property), textOf(filter.op), textOf(filter.value)];
  const words = [property, op, value].join(' ').trim();
  const undecided = unknown(`the filter \`${words}\` on \`${system.url}\` cannot be worked out offline`);
  if (property === undefined || op === undefined || value === undefined) return () => undecided;
  const selection = system.release?.select({ property, op, value });
  if (selection) return isUnknown(selection) ? () => selection : (code) => selection.has(code);
  // In SNOMED CT, `concept in` names a reference set, not a list of codes.
  if (system.url === SNOMED_CT && property === 'concept' && /^(not-)?in$/.test(op) && !value.includes(','))
    return () => system.gap ?? undecided;
  const onCode = property === 'concept' || property === 'code';
  if (onCode && HIERARCHY.has(op)) return hierarchyFilter(op, value, system);
  if (system.url === UCUM && property === 'canonical' && op === '=') {
    return (code) => answerOf(convertUnit(1, code, value) !== undefined);
  }
  const test = HIERARCHY.has(op) ? hierarchyTest(op, value, system) : valueTest(op, value);
  if (!test) return () => undecided;
  if (onCode) return (code, concept) => test([concept?.code ?? code]);
  const builtIn = system.resource && BUILT_IN.get(property);
  if (!builtIn && !system.hasProperty(property))
    return () => (STANDARD_SYSTEMS.has(system.url) || system.resource ? undecided : (system.gap ?? undecided));
  // Parents and children come from both nesting and properties, so the merged links are used for them.
  const isLink = property === 'parent' || property === 'child';
  // Where a code system uses a property, a concept that lacks it has no value, not the default one.
  const stated =
    builtIn && !isLink && (op === 'exists' || property === 'notSelectable') && system.hasProperty(property);
  return (_code, concept) => {
    if (!concept) return system.gap ?? NO;
    const own = isLink ? undefined : concept.properties.get(property);
    return test(own ?? (builtIn && !stated ? builtIn(concept) : []));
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

/** The operators that compare a property's values with the filter's value. Undefined for any other operator. */
export function valueTest(op: string, value: string): ValueTest | undefined {
  if (op === '=') return isAmong([value]);
  if (op === 'in') return isAmong(value.split(','));
  if (op === 'not-in') {
    const test = isAmong(value.split(','));
    return (values) => not(test(values));
  }
  if (op === 'exists') return (values) => answerOf(values.length > 0 === (value === 'true'));
  const pattern = op === 'regex' ? wholeMatch(value) : undefined;
  if (!pattern) return undefined;
  return (values) =>
    anyOf(values, (one) => {
      const isMatch = pattern.test(one);
      return isMatch === undefined ? unknown(overBudgetReason(value)) : answerOf(isMatch);
    });
}

/** A value of type Coding is `system#code`, and a filter may give it with a version or as the code alone. */
function isAmong(wanted: string[]): ValueTest {
  const set = new Set(wanted.map((one) => one.trim().replace(/\|[^#]*#/, '#')));
  return (values) => answerOf(values.some((one) => set.has(one) || set.has(one.slice(one.indexOf('#') + 1))));
}

/** A hierarchy operator on a property whose values are codes of the same system. */
function hierarchyTest(op: string, value: string, system: KnownSystem): ValueTest {
  const passes = hierarchyFilter(op, value, system);
  return (values) =>
    anyOf(values, (code) => {
      const found = system.lookup(code);
      return found.answer === 'yes' ? passes(code, found.concept) : (system.gap ?? NO);
    });
}

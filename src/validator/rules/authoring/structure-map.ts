// https://hl7.org/fhir/mapping-language.html
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { closest } from '../../../fhir/suggest.js';
import { MAP } from '../../../issues/rules/conformance.js';
import type { RuleContext } from '../../context.js';
import { didYouMean, plural, quote, quoteList } from '../../../issues/wording.js';
import type { Types } from './expression-types.js';
import { checkExpression, typesNamed } from './expressions.js';
import { repeated } from './linked-definitions.js';
import { typesAlong } from './structure-view.js';

/** The variables that a rule can see, with their types where those can be told. */
type Variables = Map<string, Types>;

/** The least and the most parameters of the transforms that have a fixed number. */
const PARAMETER_COUNTS = new Map([
  ['create', [0, 1]],
  ['copy', [0, 1]],
  ['truncate', [2, 2]],
  ['translate', [3, 3]],
  ['reference', [1, 1]],
  ['uuid', [0, 0]],
  ['evaluate', [1, 2]],
  ['cc', [1, 3]],
  ['c', [2, 3]],
]);

/** HL7's parser calls this where a rule leaves the choice of a group to the types of its source and target. */
const DEFAULT_GROUP = 'DefaultMappingGroupAnonymousAlias';

export function checkStructureMap(map: InstanceNode, context: RuleContext): void {
  const groups = map.all('group');
  for (const named of [groups, ...groups.map((group) => group.all('input'))]) {
    for (const duplicate of repeated(named, (node) => node.text('name'))) {
      const message = `There is already a${duplicate.name === 'input' ? 'n' : ''} ${duplicate.name} named ${quote(duplicate.text('name'))}. Rename one.`;
      context.report(MAP.name, duplicate.child('name') ?? duplicate, message);
    }
  }
  for (const group of groups) {
    groupNamed(group.child('extends'), context);
    const inputs = group.all('input');
    const variables = new Map(inputs.map((input) => [input.text('name') ?? '', inputTypes(input, context)]));
    for (const rule of group.all('rule')) checkRule(rule, variables, context);
  }
}

/** A type is known by the alias that the map gives a structure; one that has none is known by its own name. */
function inputTypes(input: InstanceNode, context: RuleContext): Types {
  const type = input.text('type');
  if (type === undefined) return undefined;
  const { definitions } = context;
  const structures = input.resource.all('structure');
  const aliased = structures.filter((structure) => structure.text('alias') === type);
  const candidates = aliased.length > 0 ? aliased : structures;
  const declared = candidates.map((structure) => definitions.structure(structure.text('url') ?? ''));
  // A structure that is not at hand may be that of another release, with the same name and other elements.
  if (declared.includes(undefined)) return undefined;
  return typesNamed([aliased.length > 0 ? (declared[0]?.type ?? '') : type], context);
}

function checkRule(rule: InstanceNode, outer: Variables, context: RuleContext): void {
  const variables = new Map(outer);
  for (const part of [...rule.all('source'), ...rule.all('target')]) {
    const types = elementTypesOf(part, variables, context);
    for (const name of ['condition', 'check']) checkExpression(part.child(name), { focus: undefined }, context);
    checkTransform(part, variables, context);
    const variable = part.text('variable');
    // A stated type or a transform may give the variable any type that derives from the element's.
    const isAsDeclared = !part.child('type') && !part.child('transform');
    if (variable !== undefined) variables.set(variable, isAsDeclared ? types : undefined);
  }
  for (const nested of rule.all('rule')) checkRule(nested, variables, context);
  for (const dependent of rule.all('dependent')) checkCall(dependent, variables, context);
}

/** The types of the element that a source or a target is about. */
function elementTypesOf(part: InstanceNode, variables: Variables, context: RuleContext): Types {
  const [holder, element] = [part.child('context'), part.child('element')];
  if (part.text('contextType') === 'type') return undefined;
  const owners = variableNamed(holder, variables, context);
  if (!owners || typeof element?.value !== 'string') return element ? undefined : owners;
  const types = typesAlong(owners, element.value.split('.'));
  const isOpen = owners.some(({ kind, structure }) => kind === 'primitive' || structure.abstract);
  if (types || isOpen) return types;
  const names = owners.flatMap(({ elements }) => [...elements.keys()]);
  const message = `${quoteList(owners.map(({ path }) => path))} has no element ${quote(element.value)}.${didYouMean(closest(element.value, names))}`;
  context.report(MAP.element, element, message);
  return undefined;
}

function checkTransform(target: InstanceNode, variables: Variables, context: RuleContext): void {
  const [transform, parameters] = [target.child('transform'), target.all('parameter')];
  for (const parameter of parameters) variableNamed(variableIn(parameter), variables, context);
  const [least = 0, most = Infinity] = PARAMETER_COUNTS.get(target.text('transform') ?? '') ?? [];
  if (!transform || (parameters.length >= least && parameters.length <= most)) return;
  const takes = `${least === most ? '' : `${least} to `}${plural(most, 'parameter')}`;
  context.report(MAP.call, transform, `${quote(transform.value)} takes ${takes}, but is given ${parameters.length}.`);
}

function checkCall(dependent: InstanceNode, variables: Variables, context: RuleContext): void {
  if (dependent.text('name') === DEFAULT_GROUP) return;
  const given = [...dependent.all('variable'), ...dependent.all('parameter')];
  for (const one of given) variableNamed(one.name === 'variable' ? one : variableIn(one), variables, context);
  const group = groupNamed(dependent.child('name'), context);
  const count = group?.all('input').length;
  if (count === undefined || count === given.length) return;
  const message = `The group ${quote(group?.text('name'))} has ${plural(count, 'input')}, but is given ${given.length}.`;
  context.report(MAP.call, dependent, message);
}

/** A parameter of type `id` names a variable; any other is a literal. */
function variableIn(parameter: InstanceNode): InstanceNode | undefined {
  const value = parameter.child('value');
  return value?.type.name === 'id' ? value : undefined;
}

function variableNamed(node: InstanceNode | undefined, variables: Variables, context: RuleContext): Types {
  if (typeof node?.value !== 'string') return undefined;
  if (variables.has(node.value)) return variables.get(node.value);
  // R5 lets a map declare constants.
  if (node.resource.all('const').some((constant) => constant.text('name') === node.value)) return undefined;
  const message = `There is no variable ${quote(node.value)} here, only ${quoteList([...variables.keys()], 'and')}.`;
  context.report(MAP.name, node, message);
  return undefined;
}

/** A group that the map lacks may be in one that it imports. */
function groupNamed(node: InstanceNode | undefined, context: RuleContext): InstanceNode | undefined {
  if (typeof node?.value !== 'string') return undefined;
  const groups = node.resource.all('group');
  const names = groups.map((group) => group.text('name') ?? '');
  const found = groups[names.indexOf(node.value)];
  if (found || node.resource.child('import')) return found;
  const message = `The map has no group ${quote(node.value)}, and imports no other map.${didYouMean(closest(node.value, names))}`;
  context.report(MAP.name, node, message);
  return undefined;
}

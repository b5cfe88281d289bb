// https://hl7.org/fhir/operationdefinition-definitions.html
import { elementTree, type ElementTree } from '../../../fhir/element-tree.js';
import { choiceValue, maxOf } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { Severity } from '../../../issues/rule.js';
import { OPERATION } from '../../../issues/rules/conformance.js';
import { SnapshotError } from '../../../snapshot/error.js';
import { typeCodes } from '../../../snapshot/node.js';
import { withSnapshot } from '../../../snapshot/resolve.js';
import type { RuleContext } from '../../context.js';
import { quote, quoteList } from '../../../issues/wording.js';
import { checkValueSetOf } from './element-binding.js';
import { checkTarget } from './element-types.js';
import { linkedDefinition, repeated } from './linked-definitions.js';

export function checkOperationDefinition(node: InstanceNode, context: RuleContext): void {
  checkLevels(node, context);
  checkBase(node, context);
  checkParameters(node.all('parameter'), context);
  for (const [name, use] of [
    ['inputProfile', 'in'],
    ['outputProfile', 'out'],
  ] as const) {
    const profile = node.child(name);
    const parameters = node.all('parameter').filter((parameter) => parameter.text('use') === use);
    if (profile) checkProfile(profile, parameters, context);
  }
}

function checkBase(node: InstanceNode, context: RuleContext): void {
  const base = node.child('base');
  const ancestors = new Set([linkedDefinition(base, 'OperationDefinition', context)]);
  for (const ancestor of ancestors) {
    if (!base || !ancestor) return;
    if (ancestor.url === node.text('url') && ancestor.version === node.text('version')) {
      return context.report(OPERATION.base, base, 'The operation derives from itself. Change or remove one `base`.');
    }
    if (typeof ancestor.base === 'string') ancestors.add(context.definitions.get('OperationDefinition', ancestor.base));
  }
}

function checkLevels(node: InstanceNode, context: RuleContext): void {
  const [system, type, instance] = ['system', 'type', 'instance'].map((name) => node.child(name)?.value);
  if (system === false && type === false && instance === false) {
    const message =
      '`system`, `type` and `instance` are all false, so the operation cannot be invoked. Set one to true.';
    context.report(OPERATION.level, node.child('system') ?? node, message);
  } else if ((type === true || instance === true) && !node.child('resource')) {
    const message =
      'The operation is invoked on a type or an instance, but does not say of what. List the types in `resource`.';
    context.report(OPERATION.level, node.child(type === true ? 'type' : 'instance') ?? node, message);
  }
}

function checkParameters(parameters: readonly InstanceNode[], context: RuleContext): void {
  // From R5 on, one name may be defined differently for different scopes.
  const keyOf = (parameter: InstanceNode): string | undefined =>
    parameter.child('scope') ? undefined : `${parameter.text('use')} ${parameter.text('name')}`;
  for (const duplicate of repeated(parameters, keyOf)) {
    const message = `There is already an ${quote(duplicate.text('use'))} parameter named ${quote(duplicate.text('name'))}. Merge the two, or rename one.`;
    context.report(OPERATION.parameter, duplicate.child('name') ?? duplicate, message, { severity: 'warning' });
  }
  for (const parameter of parameters) {
    const [min, max] = cardinalityOf(parameter);
    if (min > max) {
      const message = `The minimum of ${quote(parameter.text('name'))} is ${min}, which is above its maximum of ${max}.`;
      context.report(OPERATION.parameter, parameter.child('min') ?? parameter, message);
    }
    const type = parameter.text('type');
    if (type === 'Reference' || type === 'canonical') {
      for (const target of parameter.all('targetProfile')) checkTarget(target, type, context);
    }
    const binding = parameter.child('binding');
    if (binding) checkValueSetOf(binding, context);
    checkParameters(parameter.all('part'), context);
  }
}

function cardinalityOf(parameter: InstanceNode): [min: number, max: number] {
  return [Number(parameter.child('min')?.value ?? 0), maxOf(parameter.text('max'))];
}

/** The profile describes the same parameters in more detail, so it can only narrow them. */
function checkProfile(node: InstanceNode, parameters: InstanceNode[], context: RuleContext): void {
  const report = (message: string, severity?: Severity): void =>
    context.report(OPERATION.profile, node, message, { severity });
  const profile = linkedDefinition(node, 'StructureDefinition', context);
  if (!profile) return;
  if (profile.type !== 'Parameters') {
    // A lone resource is returned as it is, without a Parameters around it.
    if (node.name === 'outputProfile' && parameters.length === 1 && parameters[0]?.text('name') === 'return') return;
    return report(
      `${quote(profile.url)} is for ${quote(profile.type)}, but \`${node.name}\` must be a profile of \`Parameters\`.`,
    );
  }
  try {
    const tree = elementTree(withSnapshot(profile, context.definitions).snapshot?.element ?? []);
    for (const found of disagreements(childOf(tree, 'parameter'), parameters, context)) report(...found);
  } catch (error) {
    if (!(error instanceof SnapshotError)) throw error;
    report(error.message, 'warning');
  }
}

function* disagreements(
  sliced: ElementTree | undefined,
  parameters: readonly InstanceNode[],
  context: RuleContext,
): Generator<[message: string, severity?: Severity]> {
  const names = parameters.map((parameter) => parameter.text('name') ?? '');
  const covered = new Set<InstanceNode>();
  for (const slice of sliced?.slices ?? []) {
    const element = childOf(slice, 'name')?.element ?? {};
    const name = (choiceValue(element, 'fixed') ?? choiceValue(element, 'pattern'))?.value;
    if (typeof name !== 'string') continue;
    const parameter = parameters[names.indexOf(name)];
    if (!parameter) {
      if (slice.element.max !== '0')
        yield [
          `The profile has a parameter ${quote(name)}, but the operation has only ${quoteList(names, 'and')}.`,
          'warning',
        ];
      continue;
    }
    covered.add(parameter);
    const [min, max] = cardinalityOf(parameter);
    if ((slice.element.min ?? 0) < min || maxOf(slice.element.max) > max) {
      yield [
        `The profile allows \`${slice.element.min}..${slice.element.max}\` of ${quote(name)}, but the operation only \`${min}..${parameter.text('max')}\`.`,
      ];
    }
    const extraTypes = conflictingTypes(slice, parameter, context);
    if (extraTypes.length > 0)
      yield [
        `The profile gives ${quote(name)} the type ${quoteList(extraTypes)}, but the operation gives it ${quote(parameter.text('type'))}.`,
      ];
    yield* disagreements(childOf(slice, 'part'), parameter.all('part'), context);
  }
  if (sliced?.element.slicing?.rules !== 'closed') return;
  for (const parameter of parameters.filter((at) => !covered.has(at) && cardinalityOf(at)[0] > 0)) {
    yield [
      `The operation requires ${quote(parameter.text('name'))}, but the profile's closed slicing has no place for it.`,
    ];
  }
}

/** The type that a slice has settled on, if it is not the parameter's. */
function conflictingTypes(
  slice: ElementTree,
  parameter: InstanceNode,
  { definitions: { model } }: RuleContext,
): string[] {
  const type = model.type(parameter.text('type') ?? '');
  const holder = type && childOf(slice, type.kind === 'resource' ? 'resource' : 'value[x]');
  const codes = holder ? typeCodes(holder.element) : [];
  const fits = (code: string): boolean => !type || type.isA(code) || model.type(code)?.isA(type.name) !== false;
  return codes.some(fits) ? [] : codes;
}

function childOf(tree: ElementTree, name: string): ElementTree | undefined {
  return tree.children.find((child) => child.name === name);
}

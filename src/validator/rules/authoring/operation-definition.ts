// https://hl7.org/fhir/operationdefinition-definitions.html
import { typeUrl } from '../../../fhir/canonical.js';
import { elementTree, type ElementTree } from '../../../fhir/element-tree.js';
import { choiceValue, maxOf } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { textsOf } from '../../../fhir/loose-json.js';
import type { Severity } from '../../../issues/rule.js';
import { OPERATION } from '../../../issues/rules/conformance.js';
import { SnapshotError } from '../../../snapshot/error.js';
import { impliesOneOf, type StructureLookup } from '../../../snapshot/lineage.js';
import { typeCodes } from '../../../snapshot/node.js';
import { withSnapshot } from '../../../snapshot/resolve.js';
import type { RuleContext } from '../../context.js';
import { quote, quoteList } from '../../../issues/wording.js';
import { checkValueSetOf } from './element-binding.js';
import { checkTarget } from './element-types.js';
import { linkedDefinition, repeated } from './linked-definitions.js';

const ALLOWED_TYPE = typeUrl('operationdefinition-allowed-type');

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
    for (const message of typeDisagreements(slice, parameter, context)) yield [message];
    // HL7's tools do not compare parts, so published guides have such disagreements.
    for (const [message] of disagreements(childOf(slice, 'part'), parameter.all('part'), context))
      yield [message, 'warning'];
  }
  if (sliced?.element.slicing?.rules !== 'closed') return;
  for (const parameter of parameters.filter((at) => !covered.has(at) && cardinalityOf(at)[0] > 0)) {
    yield [
      `The operation requires ${quote(parameter.text('name'))}, but the profile's closed slicing has no place for it.`,
    ];
  }
}

/** The types and targets that a slice has settled on, where the parameter does not allow them. */
function* typeDisagreements(
  slice: ElementTree,
  parameter: InstanceNode,
  { definitions }: RuleContext,
): Generator<string> {
  const { model } = definitions;
  const name = quote(parameter.text('name'));
  const listed = [
    ...parameter.all('allowedType'),
    ...parameter.extensions(ALLOWED_TYPE).flatMap((one) => one.all('value')),
  ];
  const allowed = textsOf(listed.length > 0 ? listed.map(({ value }) => value ?? null) : parameter.text('type'));
  const holder = childOf(slice, model.type(allowed[0] ?? '')?.kind === 'resource' ? 'resource' : 'value[x]');
  // A slice that says nothing of its types still has all those of `Parameters`.
  const open = model.typeAt('Parameters.parameter')?.elements.get('value')?.properties.length;
  const codes = holder ? typeCodes(holder.element) : [];
  if (allowed.length === 0 || codes.length === open) return;
  const fits = (code: string): boolean =>
    allowed.some((other) => model.type(other)?.isA(code) !== false || model.type(code)?.isA(other) !== false);
  const extra = codes.filter((code) => !fits(code));
  if (extra.length > 0) {
    yield `The profile gives ${name} the type ${quoteList(extra)}, but the operation gives it ${quoteList(allowed)}.`;
  }
  const targets = textsOf(parameter.json?.targetProfile);
  const find: StructureLookup = (canonical) => definitions.structure(canonical);
  const others = (holder?.element.type ?? [])
    .flatMap(({ targetProfile }) => textsOf(targetProfile))
    .filter((target) => target !== typeUrl('Resource') && impliesOneOf(target, targets, find) === false)
    // The operation may name a profile of the type that the slice names.
    .filter((target) => targets.every((own) => impliesOneOf(own, [target], find) === false));
  if (targets.length > 0 && others.length > 0) {
    yield `The profile lets ${name} refer to ${quoteList(others)}, but the operation only to ${quoteList(targets)}.`;
  }
}

function childOf(tree: ElementTree, name: string): ElementTree | undefined {
  return tree.children.find((child) => child.name === name);
}

// https://hl7.org/fhir/capabilitystatement-definitions.html#CapabilityStatement.rest.resource
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { Rule } from '../../../issues/rule.js';
import { CAPABILITY } from '../../../issues/rules/conformance.js';
import type { RuleContext } from '../../context.js';
import { quote, quoteList } from '../../../issues/wording.js';
import { linkedDefinition } from './linked-definitions.js';
import { appliesTo } from './search-parameter.js';

export function checkCapabilityStatement(node: InstanceNode, context: RuleContext): void {
  for (const rest of node.all('rest')) {
    for (const holder of [rest, ...rest.all('resource')]) {
      const type = holder === rest ? undefined : holder.text('type');
      for (const profile of [...holder.all('profile'), ...holder.all('supportedProfile')]) {
        checkProfileIsFor(profile, type, CAPABILITY.profile, context);
      }
      for (const parameter of holder.all('searchParam')) checkListedParameter(parameter, type, context);
      for (const operation of holder.all('operation'))
        linkedDefinition(operation.child('definition'), 'OperationDefinition', context);
    }
  }
}

/** A profile that is listed under a resource type must be one of that type. */
export function checkProfileIsFor(
  node: InstanceNode,
  type: string | undefined,
  rule: Rule,
  context: RuleContext,
): void {
  const profile = linkedDefinition(node, 'StructureDefinition', context);
  if (typeof profile?.type !== 'string' || type === undefined) return;
  if (context.definitions.model.type(type)?.isA(profile.type) !== false) return;
  const message = `The profile ${quote(profile.url)} is for ${quote(profile.type)}, but it is listed under ${quote(type)}. Move it.`;
  context.report(rule, node, message);
}

/** searchParam.type "SHALL be the same as the type in the search parameter definition". */
function checkListedParameter(node: InstanceNode, resourceType: string | undefined, context: RuleContext): void {
  const definitionNode = node.child('definition');
  const definition = linkedDefinition(definitionNode, 'SearchParameter', context);
  if (!definitionNode || !definition) return;
  const type = node.child('type');
  if (type && definition.type !== undefined && type.value !== definition.type) {
    const message = `The type of ${quote(node.text('name'))} is ${quote(type.value)} here, but ${quote(definition.type)} in its definition. They must agree.`;
    context.report(CAPABILITY.search, type, message);
  }
  if (resourceType !== undefined && !appliesTo(definition.base, resourceType, context)) {
    const message = `${quote(definition.url)} is listed under ${quote(resourceType)}, but it is defined for ${quoteList(definition.base, 'and')}.`;
    context.report(CAPABILITY.search, definitionNode, message, { severity: 'warning' });
  }
}

import type { InstanceNode } from '../../../fhir/instance-node.js';
import { textOf } from '../../../fhir/loose-json.js';
import { CODE } from '../../../issues/rules/terminology.js';
import { lookupIn } from '../../../terminology/terminology.js';
import type { Check, RuleContext } from '../../context.js';
import type { FindingDetails } from '../../findings.js';
import { quote } from '../../../issues/wording.js';
import { setTo } from './advice.js';
import { checkCode, partOf } from './code.js';
import { scopeAt } from './scope.js';
import { systemFault } from './system-url.js';

/** Checks a Coding or a Quantity against its own code system, whatever it is bound to. */
export const checkCoding: Check = (node, context) => {
  const { json } = node;
  if (!json) return;
  const [system, code] = [textOf(json.system), textOf(json.code)];
  if (!system) {
    if (code && node.type.name === 'Coding' && !('system' in json || '_system' in json)) {
      context.report(
        CODE.noSystem,
        node,
        `The code ${quote(code)} has no \`system\`, so it has no defined meaning and cannot be checked.`,
        explainedBy(node),
      );
    }
    return;
  }
  const fault = systemFault(system, context);
  if (fault) {
    const fixes = fault.suggestion === undefined ? [] : [setTo(fault.suggestion)];
    const isError = fault.isCertain || (fault.isWrongName && standsAlone(node));
    context.report(isError ? CODE.system : CODE.doubtful, partOf(node, 'system'), fault.message, {
      fixes,
      ...(!fault.isCertain && explainedBy(node.parent?.type.name === 'CodeableConcept' ? node.parent : node)),
    });
  } else if (code && code.trim() === code) {
    checkCode(node, code, scopeAt(node, context).editions(system, textOf(json.version)), context);
  }
};

/** In a CodeableConcept, or under a binding, a coding from an unknown system gets only a warning. */
function standsAlone({ parent, property }: InstanceNode): boolean {
  const strength = property?.element.definition.binding?.strength ?? 'example';
  return parent?.type.name !== 'CodeableConcept' && strength === 'example';
}

/** The `system` or `code` on which `checkCoding` reports an error, if it does. */
export function faultyPart(coding: InstanceNode, context: RuleContext): InstanceNode | undefined {
  const [system, code] = [coding.text('system'), coding.text('code')];
  if (!system) return undefined;
  if (systemFault(system, context)?.isCertain) return coding.child('system');
  const editions = scopeAt(coding, context).editions(system, coding.text('version'));
  return code && lookupIn(editions, code).answer === 'no' ? coding.child('code') : undefined;
}

/** The warning is left out where a binding or a profile already reports an error on that node. */
function explainedBy(because: InstanceNode): FindingDetails {
  return { because };
}

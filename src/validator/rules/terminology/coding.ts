import type { InstanceNode } from '../../../fhir/instance-node.js';
import { textOf } from '../../../fhir/loose-json.js';
import { CODE } from '../../../issues/rules/terminology.js';
import { checkDigitFault } from '../../../terminology/check-digits.js';
import type { Editions } from '../../../terminology/code-systems.js';
import type { Concept } from '../../../terminology/concept.js';
import { lookupIn } from '../../../terminology/terminology.js';
import type { Check, RuleContext } from '../../context.js';
import type { FindingDetails } from '../../findings.js';
import { quote } from '../../../issues/wording.js';
import { setTo, unknownCode } from './advice.js';
import { displayFault } from './display.js';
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
    const isError = fault.isCertain || (fault.isMisnomer && standsAlone(node));
    context.report(isError ? CODE.system : CODE.doubtful, partOf(node, 'system'), fault.message, {
      fixes,
      ...(!fault.isCertain && explainedBy(node.parent?.type.name === 'CodeableConcept' ? node.parent : node)),
    });
  } else if (code && code.trim() === code) {
    checkCode(node, code, scopeAt(node, context).editions(system, textOf(json.version)), context);
  }
};

/** In a CodeableConcept, or under a binding, a coding from an unknown system is only a doubt. */
function standsAlone({ parent, property }: InstanceNode): boolean {
  const strength = property?.element.definition.binding?.strength ?? 'example';
  return parent?.type.name !== 'CodeableConcept' && strength === 'example';
}

function checkCode(node: InstanceNode, code: string, editions: Editions, context: RuleContext): void {
  const found = lookupIn(editions, code);
  const [{ url }] = editions;
  if (found.answer === 'yes') {
    checkStanding(node, code, found.concept, context);
    checkDisplay(node, found.concept, editions, context);
  } else if (found.answer === 'no') {
    const { text, offers } = unknownCode(code, editions, found);
    context.report(CODE.unknown, partOf(node, 'code'), text, { fixes: offers.map((offer) => setTo(offer.code)) });
  } else {
    const slip = checkDigitFault(url, code);
    if (slip)
      context.report(CODE.doubtful, partOf(node, 'code'), `${quote(code)} cannot be a code of ${quote(url)}: ${slip}.`);
    else context.report(CODE.unchecked, node, `The code ${quote(code)} is not checked, because ${found.reason}.`);
  }
}

function checkStanding(node: InstanceNode, code: string, concept: Concept, context: RuleContext): void {
  if (concept.code !== code) {
    const message = `The code ${quote(code)} is defined as ${quote(concept.code)}. Its system ignores case, but not all software does.`;
    context.report(CODE.letterCase, partOf(node, 'code'), message, { fixes: [setTo(concept.code)] });
  }
  if (concept.inactive || concept.deprecated) {
    const message = `The code ${quote(code)} is ${concept.inactive ? 'no longer active' : 'deprecated'}. Use a current code in new data.`;
    context.report(CODE.status, partOf(node, 'code'), message);
  } else if (concept.abstract) {
    const message = `The code ${quote(code)} only groups other codes and is not meant to be chosen. Use a more specific one.`;
    context.report(CODE.status, partOf(node, 'code'), message);
  }
}

function checkDisplay(node: InstanceNode, concept: Concept, editions: Editions, context: RuleContext): void {
  const display = node.json?.display;
  if (typeof display !== 'string' || display === concept.display || display === '') return;
  const language = textOf(node.resource.json?.language ?? node.rootResource.json?.language);
  const fault = displayFault(display, concept, editions, language);
  if (!fault) return;
  const severity = fault.isOtherLanguage ? 'warning' : undefined;
  context.report(CODE.display, partOf(node, 'display'), fault.message, { severity, fixes: [setTo(fault.expected)] });
}

/** The `system` or `code` on which `checkCoding` reports an error, if it does. */
export function faultyPart(coding: InstanceNode, context: RuleContext): InstanceNode | undefined {
  const [system, code] = [coding.text('system'), coding.text('code')];
  if (!system) return undefined;
  if (systemFault(system, context)?.isCertain) return coding.child('system');
  const editions = scopeAt(coding, context).editions(system, coding.text('version'));
  return code && lookupIn(editions, code).answer === 'no' ? coding.child('code') : undefined;
}

/** A doubt adds nothing where a binding or a profile has already made an error of it. */
function explainedBy(because: InstanceNode): FindingDetails {
  return { because };
}

function partOf(node: InstanceNode, name: string): InstanceNode {
  return node.child(name) ?? node;
}

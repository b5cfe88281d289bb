// https://hl7.org/fhir/obligations.html
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import { CONFORMANCE_PURPOSES, isObligationProfile } from '../../../snapshot/obligations.js';
import type { RuleContext } from '../../context.js';
import { quote } from '../../../issues/wording.js';
import { linkedDefinition } from './linked-definitions.js';
import { nameOf, type ElementView, type StructureView } from './structure-view.js';

const ALLOWED_FIELDS = new Set(['id', 'path', 'sliceName', 'min', 'max', 'mustSupport', 'binding']);
const ONLY = 'An obligation profile only adds obligations, must-support flags and additional bindings.';

export function checkObligations(view: StructureView, context: RuleContext): void {
  const { node, structure, base } = view;
  for (const extension of node.all('extension').filter((entry) => isNamed(entry, 'inherit-obligations'))) {
    checkInherited(extension, view, context);
  }
  if (!isObligationProfile(structure)) return;
  if (structure.derivation !== 'constraint') {
    context.report(
      STRUCTURE.obligation,
      node.child('derivation') ?? node,
      'An obligation profile must be a `constraint`.',
    );
  } else if (base) {
    for (const element of view.differential) checkElement(element, context);
  }
}

function isNamed(node: InstanceNode, extensionName: string): boolean {
  return node.name === 'extension' && node.text('url')?.endsWith(`/StructureDefinition/${extensionName}`) === true;
}

function checkInherited(extension: InstanceNode, { structure }: StructureView, context: RuleContext): void {
  const other = linkedDefinition(extension.child('value'), 'StructureDefinition', context);
  if (!other) return;
  if (!isObligationProfile(other)) {
    const message = `Obligations are inherited from ${quote(other.url)}, which is not marked as an obligation profile.`;
    context.report(STRUCTURE.obligation, extension, message);
  } else if (other.baseDefinition !== structure.baseDefinition) {
    const message = `Obligations are inherited from ${quote(other.url)}, whose base is ${quote(other.baseDefinition)}. It must have the same base as this profile, ${quote(structure.baseDefinition)}.`;
    context.report(STRUCTURE.obligation, extension, message);
  }
}

function checkElement(element: ElementView, context: RuleContext): void {
  const { node, inherited } = element;
  const name = quote(nameOf(element));
  const report = (at: InstanceNode, found: string): void =>
    context.report(STRUCTURE.obligation, at, `${found}. ${ONLY}`);
  if (!inherited) return report(node, `${name} is not in the snapshot of the base`);
  for (const child of node.children) {
    if (ALLOWED_FIELDS.has(child.name) || isNamed(child, 'obligation')) continue;
    report(child, `${name} states ${quote(child.text('url') ?? child.name)}`);
  }
  const binding = node.child('binding');
  if (binding && !inherited.binding) return report(binding, `${name} has no binding in the base`);
  for (const child of binding?.children ?? []) {
    if (child.name === 'strength') {
      if (child.value !== inherited.binding?.strength) report(child, `${name} changes the strength of its binding`);
    } else if (child.name === 'additional' || isNamed(child, 'additional-binding')) {
      const purpose = child.text('purpose') ?? child.extensions('purpose')[0]?.text('value') ?? '';
      if (CONFORMANCE_PURPOSES.includes(purpose))
        report(child, `${name} adds a ${quote(purpose)} binding, which changes what is valid`);
    } else if (child.name !== 'valueSet' || child.value !== inherited.binding?.valueSet) {
      report(child, `The binding of ${name} states ${quote(child.name)}`);
    }
  }
}

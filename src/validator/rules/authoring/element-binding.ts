// A profile may only narrow a binding: https://hl7.org/fhir/profiling.html#binding
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import { correctedBinding } from '../../../snapshot/errata.js';
import { isBindable } from '../../../snapshot/lineage.js';
import { typeCodes } from '../../../snapshot/node.js';
import { codesOutside } from '../../../snapshot/rebinding.js';
import type { RuleContext } from '../../context.js';
import { quote, quoteList } from '../../../issues/wording.js';
import { canonicalIn, linkedDefinition } from './linked-definitions.js';
import { nameOf, type ElementView } from './structure-view.js';

const ADVISORY = ['example', 'preferred'];

export function checkBinding(element: ElementView, context: RuleContext): void {
  const node = element.node.child('binding');
  if (!node) return;
  for (const holder of [node, ...node.all('additional')]) checkValueSetOf(holder, context);

  const codes = typeCodes(element.effective);
  const find = context.definitions.structure.bind(context.definitions);
  // Where the element states its types, the invariant eld-11 reports this.
  if (!element.stated.type && codes.length > 0 && !codes.some((code) => isBindable(code, find))) {
    const message = `The binding has no effect, because ${quote(nameOf(element))} is of type ${quoteList(codes)}, which has no codes. Bind the element that holds the code.`;
    context.report(STRUCTURE.binding, node, message, { severity: 'warning' });
  }
  checkAgainstBase(node, element, context);
}

/** What a binding names must be a value set. */
export function checkValueSetOf(binding: InstanceNode, context: RuleContext): void {
  const node = binding.child('valueSet');
  const canonical = canonicalIn(node);
  // STU3's `valueSetUri` may be any page that describes the codes; an implicit value set has no definition.
  if (canonical === undefined || node?.property?.key === 'valueSetUri' || /[?&]fhir_vs|loinc\.org\/vs/.test(canonical))
    return;
  linkedDefinition(node, 'ValueSet', context);
}

function checkAgainstBase(node: InstanceNode, { stated, inherited }: ElementView, context: RuleContext): void {
  const own = stated.binding;
  const base = inherited && correctedBinding(inherited);
  if (!own || !base) return;
  if (base.strength === 'extensible' && ADVISORY.includes(own.strength)) {
    const message = `The binding is \`extensible\` in the base, which still applies, so ${quote(own.strength)} misleads. Make it \`extensible\` or \`required\`.`;
    context.report(STRUCTURE.binding, node.child('strength') ?? node, message, { severity: 'warning' });
  }
  const [valueSet, allowed] = [own.valueSet, base.valueSet];
  if (base.strength !== 'required' || typeof valueSet !== 'string' || !allowed || valueSet === allowed) return;
  const outside = codesOutside(valueSet, allowed, context.terminology);
  if (outside.length === 0) return;
  const message = `${quote(valueSet)} has codes that the base's required binding to ${quote(allowed)} does not allow: ${quoteList(
    outside,
    'and',
  )}. A profile can only remove codes.`;
  context.report(STRUCTURE.binding, node.child('valueSet') ?? node, message);
}

// https://hl7.org/fhir/searchparameter-definitions.html, and for the types that each search matches https://hl7.org/fhir/search.html
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { textsOf } from '../../../fhir/loose-json.js';
import type { TypeInfo } from '../../../fhir/type-model.js';
import type { SearchParameter } from '../../../fhir/types.js';
import { SEARCH } from '../../../issues/rules/conformance.js';
import type { RuleContext } from '../../context.js';
import { quote, quoteList } from '../../../issues/wording.js';
import type { Types } from './expression-types.js';
import { checkExpression, typesNamed } from './expressions.js';
import { linkedDefinition } from './linked-definitions.js';

/** The datatypes that each kind of search can match; those that derive from them can be matched too. */
const SEARCHABLE = new Map([
  ['number', ['integer', 'integer64', 'decimal', 'Quantity', 'Range']],
  ['date', ['date', 'dateTime', 'instant', 'Period', 'Timing']],
  ['string', ['string', 'uri', 'xhtml', 'HumanName', 'Address', 'Narrative']],
  [
    'token',
    ['boolean', 'string', 'uri', 'Coding', 'CodeableConcept', 'CodeableReference', 'Identifier', 'ContactPoint'],
  ],
  ['reference', ['Reference', 'CodeableReference', 'uri', 'Resource', 'Attachment']],
  ['quantity', ['Quantity', 'Money', 'Range', 'Ratio', 'SampledData']],
  ['uri', ['uri']],
]);

export function checkSearchParameter(node: InstanceNode, context: RuleContext): void {
  const bases = typesNamed(textsOf(node.json?.base), context);
  const selected = checkExpression(node.child('expression'), { focus: bases, resource: bases }, context);
  checkType(node, selected, context);
  checkComponents(node, { focus: selected, resource: bases }, context);
  const original = linkedDefinition(node.child('derivedFrom'), 'SearchParameter', context);
  if (original) checkDerivation(node, original, context);
}

/** Whether a search parameter with these bases can be used on a resource type. */
export function appliesTo(bases: unknown, resourceType: string, { definitions }: RuleContext): boolean {
  if (!Array.isArray(bases)) return true;
  const type = definitions.model.type(resourceType);
  // R5 lists its canonical resources as implementing these two, rather than deriving from them.
  const isFamily = (base: string): boolean => /^(Canonical|Metadata)Resource$/.test(base);
  return !type || bases.some((base: string) => type.isA(base) || isFamily(base));
}

function checkType(node: InstanceNode, selected: Types, context: RuleContext): void {
  const [typeNode, type = ''] = [node.child('type') ?? node, node.text('type')];
  const searchable = SEARCHABLE.get(type);
  const suits = (datatype: TypeInfo): boolean =>
    ['Extension', ...(searchable ?? [])].some((name) => datatype.isA(name));
  if (searchable && selected && !selected.some(suits)) {
    const message = `The expression selects ${quoteList(selected.map(({ name }) => name))}, which a ${quote(type)} search cannot match. It needs ${quoteList(searchable)}.`;
    context.report(SEARCH.type, typeNode, message);
  }
  const target = node.child('target');
  if (target && searchable && type !== 'reference') {
    context.report(
      SEARCH.type,
      target,
      `Only a \`reference\` search has a \`target\`, and this one is ${quote(type)}. Remove it.`,
    );
  }
}

function checkComponents(node: InstanceNode, setting: { focus: Types; resource: Types }, context: RuleContext): void {
  const components = node.all('component');
  const isComposite = node.text('type') === 'composite';
  if (isComposite && components.length < 2) {
    const message = `A \`composite\` search parameter combines two or more components, but this has ${components.length}. Add a \`component\` for each part.`;
    context.report(SEARCH.composite, node, message, { pointer: node.child('type')?.pointer, part: 'value' });
  } else if (!isComposite && components[0]) {
    const message = 'Only a `composite` search parameter has components, so these are ignored.';
    context.report(SEARCH.composite, components[0], message, { severity: 'warning' });
  }
  for (const component of components) {
    checkExpression(component.child('expression'), { ...setting, severity: 'warning' }, context);
    const definition = component.child('definition');
    if (linkedDefinition(definition, 'SearchParameter', context)?.type === 'composite') {
      context.report(
        SEARCH.composite,
        definition ?? component,
        'A component cannot itself be `composite`. List its parts.',
      );
    }
  }
}

/** SearchParameter.derivedFrom: the details "must be consistent with the definition" that it names. */
function checkDerivation(node: InstanceNode, original: SearchParameter, context: RuleContext): void {
  const from = `${quote(original.url)}, from which this derives,`;
  const type = node.child('type');
  if (type && original.type !== undefined && type.value !== original.type) {
    context.report(
      SEARCH.derived,
      type,
      `The type is ${quote(type.value)}, but ${from} is ${quote(original.type)}. They must agree.`,
    );
  }
  for (const base of node.all('base')) {
    if (typeof base.value !== 'string' || appliesTo(original.base, base.value, context)) continue;
    context.report(
      SEARCH.derived,
      base,
      `${quote(base.value)} is a base here, but ${from} is only for ${quoteList(original.base)}.`,
    );
  }
}

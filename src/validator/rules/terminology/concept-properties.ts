import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { closest } from '../../../fhir/suggest.js';
import { CODE_SYSTEM } from '../../../issues/rules/terminology.js';
import { CONCEPT_PROPERTIES } from '../../../terminology/concept-index.js';
import { isMember } from '../../../terminology/membership.js';
import type { RuleContext } from '../../context.js';
import { isAbsoluteUri } from '../../restful-url.js';
import { didYouMean, quote } from '../../../issues/wording.js';

export interface CodeSystemUnderCheck {
  system: InstanceNode;
  concepts: readonly InstanceNode[];
  /** Whether a code is certainly not one of the system's. */
  lacks(code: string): boolean;
}

/** The types of the properties that FHIR defines: https://hl7.org/fhir/codesystem.html#defined-props */
const STANDARD_TYPES = new Map(
  Object.entries({
    status: 'code',
    inactive: 'boolean',
    effectiveDate: 'dateTime',
    deprecationDate: 'dateTime',
    retirementDate: 'dateTime',
    notSelectable: 'boolean',
    parent: 'code',
    child: 'code',
    partOf: 'code',
    synonym: 'code',
    comment: 'string',
    itemWeight: 'decimal',
  }),
);
/** Defined in some releases only, or with a type that has varied. */
const OTHER_STANDARD = ['deprecated', 'alternateCode', 'order', 'definition', 'label'];
const LINKS = ['parent', 'child', 'partOf', 'synonym'];

/** Each property that a concept uses must be declared, and have the declared type (codesystem.html#properties). */
export function checkConceptProperties(checked: CodeSystemUnderCheck, context: RuleContext): void {
  const definitions = new Map<string | undefined, InstanceNode>();
  const uris = new Set<string>();
  for (const property of checked.system.all('property')) {
    const [code, uri] = [property.text('code'), property.text('uri')];
    const repeated =
      code !== undefined && definitions.has(code) ? code : uri !== undefined && uris.has(uri) ? uri : undefined;
    if (repeated)
      context.report(CODE_SYSTEM.duplicate, property, `The property ${quote(repeated)} is defined twice. Remove one.`);
    if (!definitions.has(code)) definitions.set(code, property);
    if (uri === undefined) continue;
    uris.add(uri);
    const fault = definitionFault(property, uri);
    if (fault) context.report(CODE_SYSTEM.property, property, fault);
  }
  const undeclared = new Set<string>();
  for (const property of checked.concepts.flatMap((concept) => concept.all('property'))) {
    const code = property.text('code');
    const definition = definitions.get(code);
    if (code === undefined || undeclared.has(code)) continue;
    if (definition) {
      checkValue(property, definition, checked, context);
    } else {
      undeclared.add(code);
      const message = `The property ${quote(code)} is used but not defined. Add it to \`CodeSystem.property\`.`;
      context.report(CODE_SYSTEM.property, property, message, { severity: 'warning' });
    }
  }
}

function standardName(uri: string | undefined): string | undefined {
  return uri?.startsWith(CONCEPT_PROPERTIES) ? uri.slice(CONCEPT_PROPERTIES.length) : undefined;
}

function definitionFault(property: InstanceNode, uri: string): string | undefined {
  if (!isAbsoluteUri(uri)) return `A property's \`uri\` must be absolute, and ${quote(uri)} is not.`;
  const name = standardName(uri);
  if (name === undefined || OTHER_STANDARD.includes(name)) return undefined;
  const [code = name, type] = [property.text('code'), property.text('type')];
  const expected = STANDARD_TYPES.get(name);
  if (!expected) {
    // The specification's own code systems may add to its properties.
    if (/^http:\/\/hl7\.org\/fhir\/[^/]+$/.test(property.resource.text('url') ?? '')) return undefined;
    return `FHIR defines no concept property ${quote(uri)}.${didYouMean(closest(name, STANDARD_TYPES.keys()))}`;
  }
  if (code !== name && STANDARD_TYPES.has(code)) {
    return `The property ${quote(uri)} has the code ${quote(code)}, which filters take for another standard property. Use ${quote(name)}.`;
  }
  return type === undefined || type === expected
    ? undefined
    : `The property ${quote(uri)} has the type ${quote(expected)}, not ${quote(type)}.`;
}

function checkValue(
  property: InstanceNode,
  definition: InstanceNode,
  checked: CodeSystemUnderCheck,
  context: RuleContext,
): void {
  const [value, type] = [property.child('value'), definition.text('type')];
  if (!value || type === undefined) return;
  const report = (fault: string): void =>
    context.report(CODE_SYSTEM.property, property, `The property ${quote(definition.text('code'))} ${fault}.`);
  const valueSet = definition.extensions(`${CORE_STRUCTURE}codesystem-property-valueset`)[0]?.text('value');
  if (value.type.name !== type) {
    report(`is defined with the type ${quote(type)}, but here it has a ${quote(value.type.name)}`);
  } else if (valueSet !== undefined && (type === 'code' || type === 'Coding')) {
    if (isMember(value, valueSet, context.terminology) === false)
      report(`takes its codes from ${quote(valueSet)}, which lacks this one`);
  } else if (LINKS.includes(standardName(definition.text('uri')) ?? '') && typeof value.value === 'string') {
    if (checked.lacks(value.value)) report(`points at ${quote(value.value)}, which is not a code of this code system`);
  }
}

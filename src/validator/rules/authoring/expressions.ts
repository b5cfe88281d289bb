// https://hl7.org/fhir/fhirpath.html
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { FhirPathError } from '../../../fhirpath/error.js';
import { parseExpression, type Expression } from '../../../fhirpath/syntax.js';
import type { Rule, Severity } from '../../../issues/rule.js';
import { DEFINITION } from '../../../issues/rules/conformance.js';
import type { RuleContext } from '../../context.js';
import { quote } from '../../../issues/wording.js';
import { ExpressionTypes, type Types } from './expression-types.js';

/** Calls that FHIRPath, FHIR or HL7's own engine defines, and Igloo does not. */
const NOT_IMPLEMENTED = new RegExp(
  '%(factory|server|terminologies)\\b|\\b(check|checkModifiers|debug|difference|duration|elementDefinition|entry|' +
    'getReferenceKey|getResourceKey|hasTemplateIdOf|htmlChecks2|ordinal|pathname|repeatAll|section|' +
    'subsumedBy|subsumes|weight)\\s*\\(',
);

/** Where an expression will be evaluated, and how to report a name that cannot be there. */
export interface ExpressionSetting {
  focus: Types;
  /** `%resource`. */
  resource?: Types;
  rule?: Rule;
  severity?: Severity;
}

/** Checks the FHIRPath in a string element, and gives the types of its result if they can be told. */
export function checkExpression(
  node: InstanceNode | undefined,
  { focus, resource, rule = DEFINITION.path, severity }: ExpressionSetting,
  context: RuleContext,
): Types {
  if (typeof node?.value !== 'string' || node.value === '') return undefined;
  const text = node.value;
  const expression = parse(text);
  if (typeof expression === 'string') {
    context.report(DEFINITION.syntax, node, `${quote(text)} is not valid FHIRPath: ${expression}.`);
    return undefined;
  }
  const unsupported = context.fhirpath.syntaxError(text);
  if (unsupported !== undefined) {
    const isMiscalled = severity !== 'warning' && !NOT_IMPLEMENTED.test(text);
    const message = `${quote(text)} cannot be evaluated: ${unsupported}.`;
    context.report(isMiscalled ? DEFINITION.syntax : DEFINITION.unsupported, node, message, {
      advisory: severity === 'warning',
    });
    return undefined;
  }
  const variables = new Map([
    ['context', focus],
    ['resource', resource],
  ]);
  const analysis = new ExpressionTypes(context.definitions.model, variables);
  const types = analysis.of(expression, focus);
  if (analysis.problems.size > 0) {
    const message = `The expression ${quote(text)} does not fit its types. ${[...analysis.problems].slice(0, 3).join(' ')}`;
    context.report(rule, node, message, { severity });
  }
  return types;
}

/** The types with these names, or undefined if one of them is not known. */
export function typesNamed(names: readonly string[], { definitions }: RuleContext): Types {
  const types = names.map((name) => definitions.model.type(name));
  return types.length > 0 && types.every((type) => type !== undefined) ? types : undefined;
}

/** The expression, or why it is not one. */
function parse(text: string): Expression | string {
  try {
    return parseExpression(text);
  } catch (error) {
    if (error instanceof FhirPathError) return error.message;
    throw error;
  }
}

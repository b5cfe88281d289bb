// A constraint's expression must evaluate to true: https://hl7.org/fhir/conformance-rules.html#constraints
import type { Definitions } from '../../../fhir/definitions.js';
import { findExtension } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { isSince } from '../../../fhir/release.js';
import type { ElementDefinitionConstraint } from '../../../fhir/types.js';
import { FhirPathError, type Evaluation } from '../../../fhirpath/engine.js';
import { asBoolean, type Items } from '../../../fhirpath/values.js';
import type { Rule } from '../../../issues/rule.js';
import { INVARIANT } from '../../../issues/rules/invariants.js';
import type { Check, RuleContext } from '../../context.js';
import type { RuleSource } from '../../../issues/issue.js';
import { correctedExpression } from './errata.js';
import { evidenceFinder } from './evidence.js';

const LONGEST_QUOTED_EXPRESSION = 160;

interface Invariant {
  constraint: ElementDefinitionConstraint;
  expression: string;
  source: RuleSource;
  rule: Rule;
  /** Made at the first failure. */
  findEvidence?: ReturnType<typeof evidenceFinder>;
  usesProfile: boolean;
}

/** The check for one constraint. */
export function invariantCheck(
  constraint: ElementDefinitionConstraint,
  source: RuleSource,
  definitions: Definitions,
): Check | undefined {
  if (typeof constraint.expression !== 'string') {
    const message = `${nameOf(constraint)} was not checked, because it has no FHIRPath \`expression\`.`;
    const details = { source: { ...source, constraintKey: constraint.key }, advisory: constraint.severity !== 'error' };
    return (node, context) => context.report(INVARIANT.unchecked, node, message, details);
  }
  const isBestPractice = findExtension(constraint, 'elementdefinition-bestpractice')?.valueBoolean;
  const invariant: Invariant = {
    constraint,
    expression: correctedExpression(constraint.key, constraint.expression),
    source: { ...source, constraintKey: constraint.key },
    rule: isBestPractice ? INVARIANT.bestPractice : INVARIANT.failed,
    usesProfile: constraint.expression.includes('%profile'),
  };
  const isBundled = definitions.find(constraint.source ?? source.profile)?.source.origin === 'bundled';
  const refusesCastOfSeveral = isSince(definitions.release, 'R5') && !isBundled;
  // These say something of contained resources only, and are met on every resource that has none.
  const isAboutContained = /^contained\.[\w.]+\.empty\(\)( and contained\.[\w.]+\.empty\(\))*$/.test(
    invariant.expression,
  );

  return (node, context) => {
    if (isAboutContained && node.json?.contained === undefined) return;
    const evaluation = evaluate(invariant, node, context);
    if (!evaluation) return;
    if (evaluation.castSeveral && refusesCastOfSeveral) return reportCast(invariant, node, context);
    const verdict = asBoolean(evaluation.items);
    // `where(memberOf(x)).empty()` is true of what is unknown too. HL7's own are written to pass on an absent target.
    if (verdict && (!evaluation.undecided || isBundled)) return;
    // A constraint must give true. But many of HL7's own give nothing when what they are about is absent.
    const isVacuous = verdict === undefined && !evaluation.imprecise && !evaluation.undecided;
    if (isVacuous && (isBundled || isStatedByBaseType(constraint, node))) return;
    report(invariant, evaluation, node, context);
  };
}

function evaluate(invariant: Invariant, node: InstanceNode, context: RuleContext): Evaluation | undefined {
  const { constraint, expression, source } = invariant;
  try {
    return context.fhirpath.run(expression, node, context, variablesFor(invariant, node));
  } catch (error) {
    if (!(error instanceof FhirPathError)) throw error;
    const message = `${nameOf(constraint)} was not checked, because its expression cannot be evaluated: ${error.message}.`;
    context.report(INVARIANT.unusable, node, message, { source, advisory: constraint.severity !== 'error' });
    return undefined;
  }
}

function variablesFor({ source, usesProfile }: Invariant, node: InstanceNode): Record<string, Items> | undefined {
  // A constraint on an element that holds a resource, such as `contained`, belongs to the resource around it.
  const holder = node.type.kind === 'resource' && source.elementId.includes('.') ? node.parent : undefined;
  if (!holder && !usesProfile) return undefined;
  return { profile: [source.profile], resource: [(holder ?? node).resource] };
}

function reportCast({ constraint, source }: Invariant, node: InstanceNode, context: RuleContext): void {
  const message =
    `${nameOf(constraint)} cannot be met: it applies \`as\` to several items here, and \`as\` takes one. ` +
    "If several are allowed, the profile's author should write `ofType()`.";
  context.report(INVARIANT.failed, node, message, {
    source,
    severity: constraint.severity === 'error' ? 'error' : 'warning',
  });
}

function report(
  invariant: Invariant,
  { undecided, imprecise }: Evaluation,
  node: InstanceNode,
  context: RuleContext,
): void {
  const { constraint, expression, source, rule } = invariant;
  if (undecided) {
    context.report(INVARIANT.unchecked, node, `${nameOf(constraint)} was not checked: ${undecided}.`, {
      source,
      advisory: constraint.severity !== 'error',
    });
    return;
  }
  // A contained resource is described by its container's narrative.
  if (constraint.key === 'dom-6' && node.name === 'contained') return;
  const { sentence, culprit } = (invariant.findEvidence ??= evidenceFinder(expression))(
    node,
    (part) => context.fhirpath.run(part, node, context, variablesFor(invariant, node)).items,
  );
  const sentences = [
    `${nameOf(constraint)} is not met: ${String(constraint.human ?? 'it has no description')
      .trim()
      .replace(/\.$/, '')}.`,
    sentence,
    imprecise &&
      'One date is less precise than the other and spans it, so their order is unknown; give both the same precision.',
    expression.length <= LONGEST_QUOTED_EXPRESSION &&
      !expression.includes('`') &&
      `It requires \`${expression.replace(/\s+/g, ' ')}\`.`,
  ];
  const severity = rule === INVARIANT.failed && constraint.severity !== 'error' ? 'warning' : rule.severity;
  context.report(rule, node, sentences.filter(Boolean).join(' '), { source, severity, pointer: culprit?.pointer });
}

function isStatedByBaseType({ expression }: ElementDefinitionConstraint, { type, property }: InstanceNode): boolean {
  const stated = [...(type.tree.element.constraint ?? []), ...(property?.element.definition.constraint ?? [])];
  return stated.some((constraint) => constraint.expression === expression);
}

function nameOf({ key }: Partial<ElementDefinitionConstraint>): string {
  return key === undefined ? 'A constraint without a key' : `Constraint \`${key}\``;
}

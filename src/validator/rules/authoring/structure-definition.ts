// A profile may only restrict its base: https://hl7.org/fhir/profiling.html
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { upgradeStu3 } from '../../../fhir/stu3.js';
import type { ElementDefinition, StructureDefinition } from '../../../fhir/types.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import type { Built } from '../../../snapshot/build.js';
import { bindingFault, type BoundValue } from '../../../snapshot/contradictions.js';
import { SnapshotError } from '../../../snapshot/error.js';
import { buildAfresh, buildOnce } from '../../../snapshot/resolve.js';
import { isWellFormed } from '../../../snapshot/well-formed.js';
import type { RuleContext } from '../../context.js';
import { quote } from '../../../issues/wording.js';
import { checkCompliance } from './compliance.js';
import { checkDerivation, checkTypeName } from './derivation.js';
import { checkBinding } from './element-binding.js';
import { checkConstraints } from './element-constraints.js';
import { checkFields } from './element-fields.js';
import { checkIdsAndOrder } from './element-ids.js';
import { checkSlicing } from './element-slicing.js';
import { checkTypes } from './element-types.js';
import { checkExtensionDefinition } from './extension-definition.js';
import { checkObligations } from './obligation-profile.js';
import { usableProfile, type ElementView, type StructureView } from './structure-view.js';

export function checkStructureDefinition(node: InstanceNode, context: RuleContext): void {
  const written = node.value as unknown as StructureDefinition;
  const own = context.definitions.release === 'STU3' ? upgradeStu3(written) : written;
  const outcome = generate(own, context);
  // What is not well formed has been reported as such, and the checks below could only repeat it.
  if (outcome instanceof SnapshotError && outcome.fault === 'malformed' && isAbout(outcome, own)) return;

  const built = outcome instanceof SnapshotError ? undefined : outcome;
  const view = viewOf(node, own, built, context);
  for (const fault of built?.faults ?? [outcome as SnapshotError]) reportFault(fault, view, context);
  for (const fault of built?.tolerated ?? []) reportTolerated(fault, view, context);
  for (const bound of built?.boundValues ?? []) checkBoundValue(bound, view, context);
  checkDerivation(view, context);
  checkTypeName(view, context);
  checkIdsAndOrder(view, context);
  for (const element of view.differential.length > 0 ? view.differential : view.snapshot) {
    checkTypes(element, view, context);
    checkBinding(element, context);
    checkSlicing(element, view, context);
  }
  checkFields(view, context);
  checkConstraints(view, context);
  checkExtensionDefinition(view, context);
  checkObligations(view, context);
  if (built) checkCompliance(view, context);
}

function generate(structure: StructureDefinition, { definitions }: RuleContext): Built | SnapshotError {
  try {
    // Only a loaded definition is sure not to change, so only its snapshot is cached.
    const isInForce = typeof structure.url === 'string' && definitions.structure(structure.url) === structure;
    return isInForce ? buildOnce(structure, definitions) : buildAfresh(structure, definitions);
  } catch (error) {
    if (error instanceof SnapshotError) return error;
    throw error;
  }
}

function isAbout(error: SnapshotError, { url }: StructureDefinition): boolean {
  return typeof url !== 'string' || error.profile === url;
}

function viewOf(
  node: InstanceNode,
  own: StructureDefinition,
  built: Built | undefined,
  context: RuleContext,
): StructureView {
  const { baseDefinition } = own;
  const base =
    typeof baseDefinition === 'string'
      ? usableProfile(context.definitions.structure(baseDefinition), context)
      : undefined;
  const [generated, inherited] = [byId(built?.structure), byId(base)];
  const viewsOf = (part: 'differential' | 'snapshot'): ElementView[] =>
    (node.child(part)?.all('element') ?? []).flatMap((elementNode) => {
      const stated = own[part]?.element?.[elementNode.index];
      if (!isWellFormed(stated)) return [];
      const id = (part === 'differential' && built?.ids[elementNode.index]) || (stated.id ?? stated.path);
      const effective = (part === 'differential' && generated.get(id)) || stated;
      return { node: elementNode, stated, effective, inherited: inherited.get(id) };
    });
  const [differential, snapshot] = [viewsOf('differential'), viewsOf('snapshot')];
  const given = { ...own, snapshot: { element: snapshot.map(({ stated }) => stated) } };
  const structure = built && (differential.length > 0 || snapshot.length === 0) ? built.structure : given;
  const faulty = new Set(built?.faults.map(({ index }) => differential.find(({ node }) => node.index === index)));
  return { node, structure, base, differential, snapshot, faulty };
}

function byId(structure: StructureDefinition | undefined): Map<string, ElementDefinition> {
  return new Map(structure?.snapshot?.element.map((element) => [element.id ?? element.path, element]));
}

function reportFault(error: SnapshotError, view: StructureView, context: RuleContext): void {
  const { node, structure } = view;
  const baseNode = node.child('baseDefinition');
  if (error.fault !== 'circular' && (error.fault === 'missing-base' || !isAbout(error, structure))) {
    const cause = isAbout(error, structure) ? error.reason : error.message;
    if (baseNode)
      context.report(STRUCTURE.base, baseNode, `The differential was not checked against its base. ${cause}`);
    return;
  }
  // This one is reported on the profile's own URL, by `checkTypes`.
  if (error.fault === 'type-profile') return;
  const differential = node.child('differential');
  const element = differential?.all('element').find(({ index }) => index === error.index);
  if (!differential || !element) {
    context.report(STRUCTURE.snapshot, baseNode ?? node, error.reason);
    return;
  }
  // The fault is the whole differential's, since no snapshot comes of it; the element is what to underline.
  const message = `${quote(error.elementId)} cannot be applied to the base. ${error.reason}`;
  context.report(STRUCTURE.snapshot, differential, message, {
    pointer: (element.child('path') ?? element).pointer,
    part: 'value',
  });
}

/** HL7's tools let these pass, so they are only information. Fixed values, bindings and names have checks of their own. */
function reportTolerated(
  { fault, index, elementId, reason }: SnapshotError,
  view: StructureView,
  context: RuleContext,
): void {
  const element = view.differential.find(({ node }) => node.index === index);
  if (!element || ['fixed-value', 'binding', 'malformed'].includes(fault)) return;
  const found =
    fault === 'unsatisfiable'
      ? 'has rules that contradict each other'
      : 'does not narrow its base, whose rule still applies';
  const message = `${quote(elementId)} ${found}. ${reason}`;
  context.report(STRUCTURE.snapshot, element.node, message, { severity: 'information' });
}

/** HL7's tools let this pass too. Each instance gets an error for one rule or the other. */
function checkBoundValue(bound: BoundValue, view: StructureView, context: RuleContext): void {
  const element = view.differential.find(({ node }) => node.index === bound.place.index);
  const message = element && bindingFault(bound, context.terminology);
  if (message) context.report(STRUCTURE.value, element.node, message, { severity: 'information' });
}

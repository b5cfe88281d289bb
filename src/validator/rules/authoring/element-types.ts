// https://hl7.org/fhir/elementdefinition-definitions.html#ElementDefinition.type
import { typeUrl, withoutVersion } from '../../../fhir/canonical.js';
import { fhirTypeOf, lastStep, referencedPath } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { parseCrossVersionUrl } from '../../../fhir/other-releases-extensions.js';
import { closest } from '../../../fhir/suggest.js';
import type { TypeInfo } from '../../../fhir/type-model.js';
import type { ElementDefinitionType, StructureDefinition } from '../../../fhir/types.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import { isOfType, lineage, type StructureLookup } from '../../../snapshot/lineage.js';
import { profiledElementId } from '../../../snapshot/type-profile.js';
import type { RuleContext } from '../../context.js';
import { didYouMean, quote } from '../../../issues/wording.js';
import { crossVersionFault } from '../extensions/cross-version.js';
import { linkedDefinition } from './linked-definitions.js';
import { nameOf, type ElementView, type StructureView } from './structure-view.js';

export function checkTypes(element: ElementView, view: StructureView, context: RuleContext): void {
  if (view.structure.derivation !== 'constraint') checkIsTyped(element, view, context);
  for (const node of element.node.all('type')) {
    const type = element.stated.type?.find(({ code }) => code === node.text('code'));
    if (!type || (type.code as string | undefined) === undefined) continue;
    if (view.structure.derivation !== 'constraint') checkCode(node, type, view, context);
    for (const profile of node.all('profile')) checkProfile(profile, type, element, context);
    for (const target of node.all('targetProfile')) checkTarget(target, type.code, context);
  }
}

/** In a constraint, elements and their types come from the base, against which the snapshot has checked them. */
function checkIsTyped(element: ElementView, { structure }: StructureView, context: RuleContext): void {
  const { node, effective, stated } = element;
  const elements = structure.snapshot?.element ?? [];
  if (!elements.includes(effective) || !effective.path.includes('.')) return;
  const hasChildren = elements[elements.indexOf(effective) + 1]?.path.startsWith(`${effective.path}.`);
  if (!effective.type?.length && effective.contentReference === undefined && !hasChildren) {
    context.report(
      STRUCTURE.type,
      node,
      `${quote(nameOf(element))} has neither a \`type\` nor a \`contentReference\`. Give it one.`,
    );
  }
  const target = referencedPath(stated);
  if (stated.contentReference?.startsWith('#') && !elements.some(({ id, path }) => id === target || path === target)) {
    const meant = closest(
      target ?? '',
      elements.map(({ path }) => path),
    );
    const message = `The content reference ${quote(stated.contentReference)} is not the id of an element here.${didYouMean(meant && `#${meant}`)}`;
    context.report(STRUCTURE.type, node.child('contentReference') ?? node, message);
  }
}

function checkCode(node: InstanceNode, type: ElementDefinitionType, view: StructureView, context: RuleContext): void {
  const { definitions } = context;
  const code = fhirTypeOf(type);
  if (['Base', '*', view.structure.type].includes(code) || definitions.type(code)) return;
  const codeNode = node.child('code') ?? node;
  if (code.includes(':')) {
    linkedDefinition(codeNode, 'StructureDefinition', context);
    return;
  }
  const known = definitions.list('StructureDefinition').map(({ entry }) => entry.type ?? '');
  const message = `FHIR ${definitions.fhirVersion} has no type ${quote(code)}.${didYouMean(closest(code, known))}`;
  context.report(STRUCTURE.type, codeNode, message);
}

function checkProfile(
  node: InstanceNode,
  type: ElementDefinitionType,
  element: ElementView,
  context: RuleContext,
): void {
  // STU3 names a part of an extension with a fragment.
  if (typeof node.value === 'string' && node.value.includes('#')) return;
  if (!checkCrossVersionUrl(node, context)) return;
  const profile = linkedDefinition(node, 'StructureDefinition', context);
  if (typeof profile?.type !== 'string' || profiledElementId(type, Math.max(node.index, 0)) !== undefined) return;
  const find: StructureLookup = (canonical) => context.definitions.structure(canonical);
  const code = fhirTypeOf(type);
  const general = find(typeUrl(code));
  // STU3 writes `Money` as a `Quantity` with a profile.
  const admitsSubtypes =
    !general || general.abstract || general.kind === 'logical' || context.definitions.release === 'STU3';
  if (profile.type !== code && !(admitsSubtypes && isOfType(profile, code, find))) {
    const remedy =
      profile.kind === 'resource' && code === 'Reference'
        ? 'What a reference points at goes in `targetProfile`.'
        : 'Change the type or the profile.';
    const message = `The profile ${quote(profile.url)} is for ${quote(profile.type)}, but it is given for the type ${quote(code)}. ${remedy}`;
    context.report(STRUCTURE.typeProfile, node, message);
  } else if (code === 'Extension') {
    checkModifier(node, lineage(profile, find), element, context);
  }
}

/** Reports a cross-version extension for an element that does not exist (versions.html#extensions), and then returns false. */
function checkCrossVersionUrl(node: InstanceNode, context: RuleContext): boolean {
  const url = withoutVersion(String(node.value));
  const parsed = context.definitions.missingDependencies.length === 0 && parseCrossVersionUrl(url);
  const fault = parsed && !context.definitions.structure(url) && crossVersionFault(url, parsed, context.definitions);
  if (fault) context.report(STRUCTURE.typeProfile, node, fault);
  return !fault;
}

function checkModifier(
  node: InstanceNode,
  definitions: StructureDefinition[],
  element: ElementView,
  context: RuleContext,
): void {
  const isModifier = definitions.some(({ snapshot, differential }) => {
    const root = (snapshot ?? differential)?.element?.[0];
    return root?.path === 'Extension' && root.isModifier === true;
  });
  const [place, proper] = [lastStep(element.stated.path), isModifier ? 'modifierExtension' : 'extension'];
  if (place === proper || !['extension', 'modifierExtension'].includes(place)) return;
  const message = `${quote(node.value)} is ${isModifier ? 'a' : 'not a'} modifier extension, so it belongs in \`${proper}\`, not in \`${place}\`.`;
  context.report(STRUCTURE.modifier, node, message);
}

/** What a reference points at is a resource, or an instance of a logical model; for a canonical, one with a URL. */
export function checkTarget(node: InstanceNode, typeCode: string, context: RuleContext): void {
  const target = linkedDefinition(node, 'StructureDefinition', context);
  if (!target) return;
  const subject = `The target ${quote(target.url)} is for`;
  const type = target.kind === 'resource' ? context.definitions.model.resource(target.type) : undefined;
  if (target.kind === 'complex-type' || target.kind === 'primitive-type') {
    const message = `${subject} the datatype ${quote(target.type)}, but only a resource can be referred to. Rules on the value itself go in \`profile\`.`;
    context.report(STRUCTURE.target, node, message);
  } else if (typeCode === 'canonical' && type && lacksUrl(type)) {
    const message = `${subject} ${quote(target.type)}, which has no canonical URL. Refer to it with a \`Reference\`.`;
    context.report(STRUCTURE.target, node, message);
  }
}

/** HL7's own definitions already point at the definitional resources that gain a URL in a later release. */
function lacksUrl({ name, structure, elements }: TypeInfo): boolean {
  return !structure.abstract && !elements.has('url') && !name.endsWith('Definition');
}

// https://hl7.org/fhir/defining-extensions.html
import { typeUrl, withoutVersion } from '../../../fhir/canonical.js';
import { choiceValue, findExtension } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { closest } from '../../../fhir/suggest.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import type { RuleContext } from '../../context.js';
import { didYouMean, quote } from '../../../issues/wording.js';
import type { Types } from './expression-types.js';
import { checkExpression } from './expressions.js';
import { linkedDefinition } from './linked-definitions.js';
import { typesAlong, usableProfile, type StructureView } from './structure-view.js';

/** Contexts that stand for a family of types, whether or not a release defines them. */
const FAMILIES = new Set(['*', 'Any', 'Base', 'DataType', 'CanonicalResource', 'MetadataResource']);

export function checkExtensionDefinition(view: StructureView, context: RuleContext): void {
  const { node, structure } = view;
  if (structure.type === 'Extension') {
    checkUrl(view, context);
    const hosts = node.all('context').map((entry) => checkContext(entry, context));
    const focus = hosts.length > 0 && hosts.every((types) => types !== undefined) ? hosts.flat() : undefined;
    for (const invariant of node.all('contextInvariant')) checkExpression(invariant, { focus }, context);
  } else if (structure.type !== undefined && structure.kind !== 'logical' && !isNamedExtension(view)) {
    const stray = node.child('context');
    const message = `Only an extension has a \`context\`, and this is a definition of ${quote(structure.type)}. Remove it.`;
    if (stray) context.report(STRUCTURE.context, stray, message);
  }
}

/** HL7's tools let a logical model such as CDS Hooks be extended by any type that states its JSON property's name. */
function isNamedExtension({ differential: [root] }: StructureView): boolean {
  return findExtension(root?.stated, 'http://hl7.org/fhir/tools/StructureDefinition/json-name') !== undefined;
}

/** An instance names its definition by `url`, so the two must be the same. A profile of an extension keeps its base's. */
function checkUrl({ node, structure, differential }: StructureView, context: RuleContext): void {
  const { url, baseDefinition = '' } = structure;
  if (url === undefined || differential.length === 0 || withoutVersion(baseDefinition) !== typeUrl('Extension')) return;
  const element = differential.find(({ stated }) => stated.path === 'Extension.url');
  const fixed = element && (choiceValue(element.stated, 'fixed') ?? choiceValue(element.stated, 'pattern'))?.value;
  if (fixed === url || (fixed === undefined && structure.abstract)) return;
  const found = fixed === undefined ? 'is not fixed' : `is fixed to ${quote(fixed)}`;
  const message = `\`Extension.url\` ${found}, but instances find this definition by it. Give it the \`fixedUri\` ${quote(url)}.`;
  const place = element?.node.child('fixed') ?? element?.node ?? node.child('url');
  context.report(STRUCTURE.extensionUrl, node, message, { pointer: place?.pointer, part: 'value' });
}

/** Checks one context, and gives the types of the elements that it allows, if they can be told. */
function checkContext(entry: InstanceNode, context: RuleContext): Types {
  const isStu3 = entry.type.kind === 'primitive';
  const node = isStu3 ? entry : entry.child('expression');
  const kind = isStu3 ? entry.parent?.text('contextType') : entry.text('type');
  // It is meant for a release that may not be this one.
  const isForOtherRelease = entry.extensions(typeUrl('version-specific-use')).length > 0;
  if (typeof node?.value !== 'string' || isForOtherRelease) return undefined;
  if (kind === 'fhirpath') return checkExpression(node, { focus: undefined }, context);
  if (kind === 'extension') {
    if (!node.value.includes('#')) linkedDefinition(node, 'StructureDefinition', context);
    return undefined;
  }
  const [path = '', elementId] = node.value.split('#');
  if (FAMILIES.has(path.split('.')[0] ?? '')) return undefined;
  const found = path.includes('://') ? inProfile(path, elementId, context) : inCore(path, context);
  if (typeof found !== 'string') return found;
  const message = `The context ${quote(node.value)} is not an element, so the extension could not be used there. ${found}`;
  context.report(STRUCTURE.context, node, message, { severity: isStu3 ? 'warning' : 'error' });
  return undefined;
}

/** The types at a path of the specification, or why there is no such path. */
function inCore(path: string, { definitions }: RuleContext): Types | string {
  const [root = '', ...steps] = path.split('.').map((step) => step.replace(/:.*/, ''));
  const type = definitions.model.type(root);
  if (!type) {
    if (definitions.type(root)) return undefined;
    const meant = closest(root, definitions.model.resourceTypeNames());
    return `FHIR ${definitions.fhirVersion} has no type ${quote(root)}.${didYouMean(meant)}`;
  }
  let types: Types = [type];
  for (const step of steps) {
    const next: Types = typesAlong(types, [step]);
    if (!next && step === 'value' && types.some(({ kind }) => kind === 'primitive')) return undefined;
    if (!next) {
      const meant = closest(
        step,
        types.flatMap(({ elements }) => [...elements.keys()]),
      );
      return `${quote(types[0]?.path)} has no ${quote(step)}.${didYouMean(meant)}`;
    }
    types = next;
  }
  return types;
}

function inProfile(canonical: string, elementId: string | undefined, context: RuleContext): string | undefined {
  const elements = usableProfile(context.definitions.structure(canonical), context)?.snapshot?.element;
  if (!elements || elementId === undefined) return undefined;
  // The inside of a datatype is an element of the profile even where the snapshot does not list it.
  const listed = elements.findLast(({ id }) => id === elementId || elementId.startsWith(`${id}.`));
  const isLeaf = listed && !elements.some(({ id }) => id?.startsWith(`${listed.id}.`));
  return listed?.id === elementId || isLeaf ? undefined : `The profile has no ${quote(elementId)}.`;
}

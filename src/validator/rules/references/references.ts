// https://hl7.org/fhir/references.html#literal and https://hl7.org/fhir/bundle.html#references
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { releasesWithResource } from '../../../fhir/other-releases.js';
import { closest } from '../../../fhir/suggest.js';
import { REFERENCE } from '../../../issues/rules/references.js';
import { changeTo, changeToAny } from '../../fixes.js';
import type { Fix } from '../../../issues/issue.js';
import { fullUrlOf, resolveReference, statedTargetType, type Resolution } from '../../resolve-reference.js';
import { isAbsoluteUri, isPlainReference, isResourceType, parseRestfulUrl } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { aType, didYouMean, joined, quote } from '../../../issues/wording.js';
import { followLocalReference, reportLocalReference } from './contained.js';

const NOT_RELATIVE = 'is not a full URL, so it must have the form `Type/id`, or `#id` for a contained resource';
const SEARCH_PARAMETER = /^[_A-Za-z][\w.:-]*=/;

/** The rules for every Reference, whatever targets its element allows. */
export function checkReference(reference: InstanceNode, run: Run): void {
  const node = reference.child('reference');
  const text = node?.value;
  if (!node || typeof text !== 'string' || run.faults.isUnreadable(node)) return;
  if (text.startsWith('#')) {
    if (!followLocalReference(node, text, run)) return run.later(reportLocalReference, node);
  } else if (!isPlainReference(text, run.definitions) && !checkForm(node, text, run)) return;
  const resolution = resolveReference(reference, run.definitions);
  if (resolution.target || reference.json?.type !== undefined) checkTypesAgree(reference, text, resolution, run);
  if (!resolution.target && !resolution.enclosing && bundleAround(reference))
    checkUnresolved(node, text, resolution, run);
}

/** The Bundle in whose entry the node is. */
export function bundleAround({ rootResource: { parent } }: InstanceNode): InstanceNode | undefined {
  return parent?.type.path === 'Bundle.entry' ? parent.parent : undefined;
}

export function isRequestBundle(bundle: InstanceNode | undefined): boolean {
  return bundle?.json?.type === 'transaction' || bundle?.json?.type === 'batch';
}

/** What is wrong with a reference's text, as the rest of a sentence. */
interface FormFault {
  reason: string;
  meant?: string;
  severity?: 'warning';
}

function checkForm(node: InstanceNode, text: string, run: Run): boolean {
  const fault = formFault(node, text, run);
  if (!fault) return true;
  const { reason, meant, severity } = fault;
  const message = `${quote(text)} ${reason}.${didYouMean(meant)}`;
  run.report(REFERENCE.form, node, message, { severity, fixes: changeToAny(meant) });
  return false;
}

function formFault(node: InstanceNode, text: string, run: Run): FormFault | undefined {
  const isSearch = text.includes('?');
  if (/\s/.test(text)) {
    const meant = isSearch ? text.trim().replace(/\s/g, '%20') : /^\s*(\S+)\s*$/.exec(text)?.[1];
    return { reason: 'is not a valid reference, because a URL has no white space', meant };
  }
  if (isAbsoluteUri(text) || parseRestfulUrl(text.split('#')[0] ?? '', run.definitions)) return undefined;
  return isSearch ? searchFault(node, text, run) : relativeFault(node, text, run);
}

/** Conditional references: https://hl7.org/fhir/http.html#trules */
function searchFault(node: InstanceNode, text: string, { definitions }: Run): FormFault | undefined {
  const query = text.indexOf('?');
  const parameters = text.slice(query + 1).split('&');
  if (!isResourceType(text.slice(0, query), definitions) || !parameters.every((part) => SEARCH_PARAMETER.test(part))) {
    return { reason: 'is not a valid conditional reference, which has the form `Type?parameter=value`' };
  }
  const bundle = bundleAround(node);
  if (!bundle || isRequestBundle(bundle)) return undefined;
  return { reason: 'is a conditional reference, which only a transaction can resolve' };
}

function relativeFault(node: InstanceNode, text: string, run: Run): FormFault {
  if (followLocalReference(node, `#${text}`, run)) return { reason: NOT_RELATIVE, meant: `#${text}` };
  const [type = '', ...rest] = text.replace(/^\//, '').split('/');
  const hasShape = rest.length === 1 || rest.length === 3;
  const meantType = isResourceType(type, run.definitions)
    ? type
    : closest(type, run.definitions.model.resourceTypeNames());
  const meant = [meantType, ...rest].join('/');
  // Only within a Bundle does the specification say how a relative reference is read.
  const isUnresolvable = (!hasShape || text.startsWith('/')) && fullUrlOf(node.rootResource) !== undefined;
  return {
    reason: hasShape && !isResourceType(type, run.definitions) ? unknownTypeReason(type, run) : NOT_RELATIVE,
    meant: parseRestfulUrl(meant, run.definitions) && meant,
    severity: isUnresolvable ? undefined : 'warning',
  };
}

function unknownTypeReason(type: string, { definitions }: Run): string {
  const elsewhere = releasesWithResource(type, definitions);
  const known =
    elsewhere.length > 0 ? `a resource type of FHIR ${joined(elsewhere)} but not of` : 'not a resource type of FHIR';
  return `starts with ${quote(type)}, which is ${known} ${definitions.release}`;
}

/** Reference.type: where both a type and a URL are given, they "SHALL be consistent". */
function checkTypesAgree(reference: InstanceNode, text: string, { target }: Resolution, run: Run): void {
  const named = parseRestfulUrl(text, run.definitions)?.type;
  const actual = target && !target.type.structure.abstract ? target.type.name : undefined;
  const stated = statedTargetType(reference);
  const known = actual ?? named;
  if (actual && named && named !== actual && !isAbsoluteUri(text)) {
    const message = `${quote(text)} names ${aType(named)}, but the entry that it leads to is ${aType(actual)}.`;
    run.report(REFERENCE.typeConflict, reference, message, {
      pointer: [...reference.pointer, 'reference'],
      part: 'value',
    });
  } else if (stated && known && stated !== known) {
    const message = `\`type\` is ${quote(stated)}, but ${quote(text)} is ${aType(known)}. They must agree.`;
    const fixes = [changeTo(known)];
    run.report(REFERENCE.typeConflict, reference, message, {
      pointer: [...reference.pointer, 'type'],
      part: 'value',
      fixes,
    });
  }
}

function checkUnresolved(node: InstanceNode, text: string, resolution: Resolution, run: Run): void {
  const { rivals, lookalikes, lacksVersion } = resolution;
  const bundleType = bundleAround(node)?.json?.type;
  if (rivals) {
    // A history holds the versions of a resource by design.
    if (bundleType === 'history') return;
    const message = `${quote(text)} matches ${rivals.length} entries of the Bundle. Add \`/_history/\` and a version to say which.`;
    return run.report(REFERENCE.ambiguous, node, message, { because: node.rootResource.parent?.parent });
  }
  // Documents and messages have a rule of their own; and a request may well refer to what is on the server.
  if (bundleType === 'document' || bundleType === 'message') return;
  const isRequest = isRequestBundle(bundleAround(node));
  if (
    text.startsWith('urn:') ||
    (lookalikes && !lacksVersion && !isRequest && fullUrlOf(lookalikes[0]) !== undefined)
  ) {
    const { advice, fixes } = adviceOnLookalike(resolution);
    run.report(
      REFERENCE.notInBundle,
      node,
      `${quote(text)} is not the \`fullUrl\` of any entry of the Bundle.${advice}`,
      { fixes },
    );
  }
}

export function adviceOnLookalike({ lookalikes = [], lacksVersion }: Resolution): { advice: string; fixes?: Fix[] } {
  const [lookalike] = lookalikes;
  if (lacksVersion)
    return { advice: ` ${quote(lookalike?.parent?.path)} has that URL, but not that \`meta.versionId\`.` };
  const fullUrl = fullUrlOf(lookalike);
  if (!lookalike || fullUrl === undefined) return { advice: '' };
  const advice = ` ${quote(lookalike.parent?.path)} has that type and id, but a relative reference is read against its own entry's \`fullUrl\`. Refer to it as ${quote(fullUrl)}.`;
  return { advice, fixes: [changeTo(fullUrl)] };
}

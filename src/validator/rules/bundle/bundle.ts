// https://hl7.org/fhir/bundle.html
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { BUNDLE } from '../../../issues/rules/bundles.js';
import { changeTo, removal } from '../../fixes.js';
import { isAbsoluteUri, parseRestfulUrl } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { aType, quote } from '../../../issues/wording.js';
import { checkDocumentOrMessage } from './document.js';
import { checkOutcome, checkRequest, checkResponse } from './requests.js';
import { checkSearchSet } from './search.js';
import { isRequestBundle } from '../references/references.js';

const TYPE = new Set(['type']);
const PAGING = ['first', 'previous', 'prev', 'next', 'last'];
const RESPONSES = ['transaction-response', 'batch-response'];

export function checkBundle(bundle: InstanceNode, run: Run): void {
  // If `type` has an error, the rules that depend on it are skipped.
  const type = run.faults.touches(bundle, TYPE) ? undefined : bundle.text('type');
  const entries = bundle.all('entry').filter((entry) => !run.faults.isUnreadable(entry));
  const needsFullUrl = type !== undefined && !isRequestBundle(bundle) && !RESPONSES.includes(type);
  for (const entry of entries) {
    checkFullUrl(entry, needsFullUrl, run);
    if (isRequestBundle(bundle)) checkRequest(entry, run);
    if (entry.json?.response) checkResponse(entry, run);
  }
  checkOutcome(bundle.child('issues'), 'error', run);
  const signature = bundle.child('signature');
  if (signature) run.report(BUNDLE.signature, signature, 'The signature was not verified: Igloo checks only its form.');
  if (type !== undefined) checkLinks(bundle, type, run);
  if (type === 'document' || type === 'message') checkDocumentOrMessage(bundle, type, run);
  if (type === 'searchset') checkSearchSet(bundle, entries, run);
}

/** Bundle.entry.fullUrl: an absolute URL, which only transactions and batches may leave out. */
function checkFullUrl(entry: InstanceNode, isRequired: boolean, run: Run): void {
  const [node, resource] = [entry.child('fullUrl'), entry.child('resource')];
  if (!node && isRequired && !run.faults.wasAttempted(entry, 'fullUrl')) {
    // In a history, a resource that was created by POST had no URL at the time.
    if (entry.child('request')?.text('method') === 'POST') return;
    const message =
      'The entry has no `fullUrl`, which only transactions and batches may leave out. Give it the URL of its resource, or a `urn:uuid:`.';
    run.faults.markAttempted(entry, 'fullUrl');
    return run.report(BUNDLE.fullUrlMissing, entry, message, { about: 'fullUrl' });
  }
  if (typeof node?.value !== 'string' || run.faults.isUnreadable(node)) return;
  const fullUrl = node.value;
  if (!isAbsoluteUri(fullUrl)) {
    return run.report(
      BUNDLE.fullUrl,
      node,
      `\`fullUrl\` must be absolute, but is ${quote(fullUrl)}. Put the server's base URL before it, or use a \`urn:uuid:\`.`,
    );
  }
  const isReadable = resource && !run.faults.isUnreadable(resource) && !run.faults.wasAttempted(resource, 'id');
  if (isReadable && fullUrl.startsWith('http')) checkIdentity(node, resource, run);
}

/** A resource that has a web address has an id; on a FHIR server, the address ends with it. */
function checkIdentity(node: InstanceNode, resource: InstanceNode, run: Run): void {
  const fullUrl = String(node.value);
  const restful = parseRestfulUrl(fullUrl, run.definitions);
  const id = resource.text('id');
  const because = resource.child('id');
  if (id === undefined) {
    if (!restful && (node.parent?.child('request') || node.parent?.child('response'))) return;
    const message = `The resource at ${quote(fullUrl)} has no \`id\`. Give it ${restful ? quote(restful.id) : 'one'}, or use a \`urn:uuid:\` if it is not stored anywhere.`;
    return run.report(BUNDLE.fullUrl, node, message, { because, severity: restful ? 'error' : 'warning' });
  }
  // After STU3, the invariant `bdl-8` rules out a version.
  const hasVersion = restful?.version !== undefined && run.definitions.release === 'STU3';
  if (!restful || (restful.type === resource.type.name && restful.id === id && !hasVersion)) return;
  const meant = `${restful.base}${resource.type.name}/${id}`;
  const message = `${quote(fullUrl)} is a FHIR server's URL, so it must end with the resource's type and id, as in ${quote(meant)}.`;
  run.report(BUNDLE.fullUrl, node, message, { fixes: [changeTo(meant)], because });
}

/** Paging links belong to search results and histories: https://hl7.org/fhir/http.html#paging */
function checkLinks(bundle: InstanceNode, type: string, run: Run): void {
  const seen = new Set<string>();
  const isPaged = type === 'searchset' || type === 'history';
  for (const link of bundle.all('link')) {
    const node = link.child('relation');
    const relation = String(node?.value);
    if (!node || (relation !== 'self' && !PAGING.includes(relation))) continue;
    const fixes = [removal('this link', link.pointer)];
    if (relation !== 'self' && !isPaged) {
      run.report(
        BUNDLE.link,
        node,
        `${quote(relation)} is a paging link, but ${aType(type)} Bundle has no pages. Remove it.`,
        { fixes },
      );
    } else if (seen.has(relation)) {
      run.report(BUNDLE.link, node, `The Bundle already has a ${quote(relation)} link, and may have only one.`, {
        fixes,
      });
    }
    seen.add(relation);
  }
}

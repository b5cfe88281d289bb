// https://hl7.org/fhir/http.html#search and https://hl7.org/fhir/bundle.html#searchset
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { isSince } from '../../../fhir/release.js';
import { BUNDLE_SEARCH } from '../../../issues/rules/bundles.js';
import { isResourceType } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { aType, quote, quoteList } from '../../../issues/wording.js';

export function checkSearchSet(bundle: InstanceNode, entries: readonly InstanceNode[], run: Run): void {
  const self = bundle.all('link').find((link) => link.text('relation') === 'self');
  // R5 makes this an invariant.
  if (!self && !isSince(run.definitions.release, 'R5')) {
    run.report(
      BUNDLE_SEARCH.self,
      bundle,
      'A search result should have a `self` link, which tells the client what was searched for. Add one.',
    );
  }
  const types = searchedTypes(self?.text('url') ?? '', run);
  for (const entry of entries) checkEntry(entry, types, run);
}

function checkEntry(entry: InstanceNode, types: readonly string[], run: Run): void {
  const resource = entry.child('resource');
  if (!resource) {
    if (run.faults.wasAttempted(entry, 'resource')) return;
    return run.report(BUNDLE_SEARCH.entry, entry, 'An entry of a search result needs a `resource`.', {
      about: 'resource',
    });
  }
  if (run.faults.isUnreadable(resource)) return;
  const [mode, type] = [entry.child('search')?.text('mode'), resource.type.name];
  if (mode === 'outcome' && type !== 'OperationOutcome') {
    run.report(
      BUNDLE_SEARCH.entry,
      resource,
      `The search mode \`outcome\` is for an \`OperationOutcome\`, but this is ${aType(type)}.`,
    );
  } else if (mode === 'match' && types.length > 0 && !types.includes(type)) {
    const message = `This ${quote(type)} cannot match a search for ${quoteList(types)}. If it only comes along, its search mode is ${type === 'OperationOutcome' ? '`outcome`' : '`include`'}.`;
    run.report(BUNDLE_SEARCH.entry, resource, message);
  } else if (
    resource.json?.id === undefined &&
    (mode === 'match' || mode === 'include' || type !== 'OperationOutcome')
  ) {
    const severity = mode === undefined ? 'warning' : 'error';
    run.report(BUNDLE_SEARCH.entry, resource, 'A resource that a search found needs an `id`.', {
      severity,
      because: entry.child('fullUrl'),
    });
  }
}

/** From `[base]/Patient?…` or `[base]?_type=Patient,Group`. */
function searchedTypes(url: string, { definitions }: Run): string[] {
  const [path = '', query = ''] = url.split('?');
  const last =
    path
      .replace(/\/_search$/, '')
      .split('/')
      .at(-1) ?? '';
  if (isResourceType(last, definitions)) return [last];
  // An operation such as `$everything` may return more than `_type` lists.
  return last.startsWith('$') ? [] : new URLSearchParams(query).getAll('_type').flatMap((list) => list.split(','));
}

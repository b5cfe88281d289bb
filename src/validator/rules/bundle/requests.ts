// https://hl7.org/fhir/http.html#transaction
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { Severity } from '../../../issues/rule.js';
import { BUNDLE_REQUEST } from '../../../issues/rules/bundles.js';
import { isResourceType } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { aType, quote } from '../../../issues/wording.js';

/** The RESTful API's rules for an entry. They bind the server, not the Bundle's form, so they are warnings. */
export function checkRequest(entry: InstanceNode, run: Run): void {
  const [request, resource] = [entry.child('request'), entry.child('resource')];
  const [method, url] = [request?.text('method'), request?.child('url')];
  if (typeof url?.value !== 'string' || (method !== 'PUT' && method !== 'POST') || /\$|_search/.test(url.value)) return;
  const fault = (message: string): void => run.report(BUNDLE_REQUEST.mismatch, url, message, { because: entry.parent });
  if (!resource) return fault(`A ${quote(method)} to ${quote(url.value)} needs a \`resource\` in its entry.`);
  const [type = '', id] = (url.value.split('?')[0] ?? '').replace(/^\//, '').split('/');
  if (!isResourceType(type, run.definitions) || run.faults.isUnreadable(resource)) return;
  if (type !== resource.type.name)
    return fault(`The request goes to ${quote(type)}, but the entry's resource is ${aType(resource.type.name)}.`);
  if (method === 'POST' && id)
    return fault(`A \`POST\` goes to the type alone, ${quote(type)}. Use \`PUT\` to choose the id.`);
  if (method === 'POST' || url.value.includes('?')) return;
  if (!id) fault(`A \`PUT\` goes to ${quote(`${type}/id`)}, or to a search such as ${quote(`${type}?identifier=…`)}.`);
  else if (id !== resource.text('id'))
    fault(`A \`PUT\` to ${quote(url.value)} needs a resource with the id ${quote(id)}.`);
}

/** Bundle.entry.response.status "SHALL start with a 3 digit HTTP code". */
export function checkResponse(entry: InstanceNode, run: Run): void {
  const response = entry.child('response');
  const status = response?.child('status');
  if (typeof status?.value === 'string' && !/^\d{3}(?!\d)/.test(status.value)) {
    const message = `\`status\` is ${quote(status.value)}, but must start with the HTTP status code, as in \`200 OK\`.`;
    run.report(BUNDLE_REQUEST.response, status, message, { because: status });
  }
  checkOutcome(response?.child('outcome'), 'warning', run);
}

/** These elements take any resource by their type, and only an OperationOutcome by their definition. */
export function checkOutcome(resource: InstanceNode | undefined, severity: Severity, run: Run): void {
  if (!resource || resource.type.name === 'OperationOutcome' || run.faults.isUnreadable(resource)) return;
  const message = `${quote(resource.name)} is ${aType(resource.type.name)}, but must be an \`OperationOutcome\`.`;
  run.report(BUNDLE_REQUEST.response, resource, message, { severity });
}

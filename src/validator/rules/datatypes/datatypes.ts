import type { InstanceNode } from '../../../fhir/instance-node.js';
import { DATATYPE } from '../../../issues/rules/datatypes.js';
import { changeToAny, removal } from '../../fixes.js';
import { isAbsoluteUri } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { didYouMean, plural, quote } from '../../../issues/wording.js';

const URI_SYSTEM = 'urn:ietf:rfc:3986';

/** https://hl7.org/fhir/datatypes.html#Identifier: `system` is a URI, and with `urn:ietf:rfc:3986` the value is a full URI. */
export function checkIdentifier(identifier: InstanceNode, run: Run): void {
  const { system, value } = identifier.json ?? {};
  if (typeof system !== 'string') return;
  const name = system === URI_SYSTEM ? 'value' : 'system';
  const text = system === URI_SYSTEM ? value : system;
  const node = typeof text === 'string' && !isAbsoluteUri(text) ? identifier.child(name) : undefined;
  if (!node || run.faults.isUnreadable(node)) return;
  const meant = asUri(String(text));
  const fixes = changeToAny(meant);
  const wanted =
    name === 'system'
      ? "An identifier's `system` must be an absolute URI"
      : `With the system ${quote(URI_SYSTEM)}, \`value\` must be a full URI`;
  const message = `${wanted}, but ${quote(text)} has no scheme such as \`http:\` or \`urn:\`.${didYouMean(meant)}`;
  run.report(name === 'system' ? DATATYPE.identifierSystem : DATATYPE.identifierValue, node, message, { fixes });
}

function asUri(text: string): string | undefined {
  if (/^[0-2](\.\d+){2,40}$/.test(text)) return `urn:oid:${text}`;
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text) ? `urn:uuid:${text.toLowerCase()}` : undefined;
}

/** Labels and tags are sets, by system and code: https://hl7.org/fhir/resource.html#Meta */
export function checkMeta(meta: InstanceNode, run: Run): void {
  if (meta.children.length < 2) return;
  const seen = new Set<string>();
  for (const label of [...meta.all('security'), ...meta.all('tag')]) {
    const code = `${label.text('system') ?? ''}#${label.text('code') ?? ''}`;
    if (code !== '#' && seen.has(label.name + code)) {
      const fixes = [removal('this item')];
      const message = `${quote(code)} stands twice in ${quote(`meta.${label.name}`)}, which is a set. Remove one.`;
      run.report(DATATYPE.repeatedLabel, label, message, {
        severity: label.name === 'tag' ? 'warning' : 'error',
        fixes,
      });
    }
    seen.add(label.name + code);
  }
}

/** https://hl7.org/fhir/datatypes.html#SampledData */
export function checkSampledData(sampled: InstanceNode, run: Run): void {
  const data = sampled.child('data');
  if (typeof data?.value !== 'string' || run.faults.isUnreadable(data)) return;
  const points = data.value.trim().split(/\s+/);
  const stray = sampled.child('codeMap')
    ? undefined
    : points.find((point) => Number.isNaN(Number(point)) && !/^[EUL]$/.test(point));
  const dimensions = Number(sampled.child('dimensions')?.value);
  const offsets = sampled.text('offsets')?.trim().split(/\s+/).length;
  if (offsets !== undefined && dimensions > 0 && points.length !== offsets * dimensions) {
    // SampledData.offsets: the number of data points must be the number of offsets times the dimensions.
    const message = `\`data\` has ${plural(points.length, 'point')}, but ${plural(offsets, 'offset')} of ${plural(dimensions, 'dimension')} need ${offsets * dimensions}.`;
    run.report(DATATYPE.sampledData, data, message, { severity: 'error' });
  } else if (stray !== undefined) {
    run.report(
      DATATYPE.sampledData,
      data,
      `${quote(stray)} is not a data point. Each is a decimal, \`E\`, \`L\` or \`U\`.`,
    );
  } else if (points.length % dimensions > 0) {
    const message = `\`data\` has ${plural(points.length, 'point')}, which is not a multiple of its ${dimensions} dimensions.`;
    run.report(DATATYPE.sampledData, data, message);
  }
}

// https://hl7.org/fhir/datatypes.html#Attachment
import { sha1 } from '@noble/hashes/legacy.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { ATTACHMENT } from '../../../issues/rules/datatypes.js';
import { changeTo } from '../../fixes.js';
import type { Run } from '../../run.js';
import { plural, quote } from '../../../issues/wording.js';

/** The number of bytes that base64 text stands for, without decoding it. */
export function base64Size(text: string): number {
  const packed = text.replace(/\s+/g, '');
  return Math.floor((packed.length * 3) / 4) - (packed.endsWith('==') ? 2 : packed.endsWith('=') ? 1 : 0);
}

export function attachmentSize(attachment: InstanceNode): number | undefined {
  const [data, size] = [attachment.text('data'), attachment.child('size')?.value];
  return data !== undefined ? base64Size(data) : size === undefined ? undefined : Number(size);
}

export function checkAttachment(attachment: InstanceNode, run: Run): void {
  const readable = (name: string): InstanceNode | undefined => {
    const node = attachment.child(name);
    return node?.value === undefined || run.faults.isUnreadable(node) ? undefined : node;
  };
  const data = readable('data')?.value;
  if (typeof data !== 'string') return;
  const [size, hash] = [readable('size'), readable('hash')];
  const bytes = size && base64Size(data);
  if (size && bytes !== undefined && Number(size.value) !== bytes) {
    const fixes = [changeTo(typeof size.value === 'string' ? String(bytes) : bytes)];
    const message = `\`size\` is ${quote(size.value)}, but \`data\` holds ${plural(bytes, 'byte')} once decoded.`;
    run.report(ATTACHMENT.size, size, message, { fixes });
  }
  const digest = hash && sha1Of(data);
  if (hash && digest && String(hash.value).replace(/\s/g, '') !== digest) {
    const fixes = [changeTo(digest)];
    const message = `\`hash\` is ${quote(hash.value)}, but the SHA-1 of the decoded \`data\` is ${quote(digest)} in base64.`;
    run.report(ATTACHMENT.hash, hash, message, { fixes });
  }
}

function sha1Of(base64: string): string {
  const binary = atob(base64.replace(/\s+/g, ''));
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
  return btoa(String.fromCharCode(...sha1(bytes)));
}

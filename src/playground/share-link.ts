import { deflateSync, Inflate, strFromU8, strToU8 } from 'fflate';
import { objectsOf } from '../fhir/loose-json.js';
import { isJsonObject, type JsonObject } from '../fhir/types.js';

export interface Shared {
  text: string;
  /** A canonical URL; without one the playground follows `meta.profile`, or matches. */
  profile?: string;
  definitions?: SharedDefinitions;
}

/** The text of the definitions editor, and the files that were added. */
export interface SharedDefinitions {
  text: string;
  files: { name: string; bytes: Uint8Array }[];
}

export type ShareFault = 'damaged' | 'newer' | 'tooLarge';

/** Inflated. A link that holds this much is already longer than most programs will pass on. */
export const SHARE_LIMIT_BYTES = 4 * 1024 * 1024;

/** Browsers refuse a URL of two megabytes. */
const LONGEST_FRAGMENT = 1_900_000;

/** Deflate expands at most a thousandfold, so inflating this much at a time stops soon after the limit is passed. */
const SLICE_BYTES = 1024;

const LATEST_VERSION = 2;

/**
 * `#v1=` or `#v2=`, and the base64url of deflated JSON. Undefined when the link could not be opened again.
 * Version 2 adds definitions. A link without any is version 1, which every playground opens.
 */
export function writeShareFragment({ profile, text, definitions }: Shared): string | undefined {
  const files = definitions?.files.map(({ name, bytes }) => ({ name, ...encodeFile(bytes) }));
  const json = strToU8(JSON.stringify({ profile, text, definitions: definitions?.text, files }));
  if (json.length > SHARE_LIMIT_BYTES) return undefined;
  const base64 = btoa(strFromU8(deflateSync(json, { level: 9 }), true));
  const fragment = `#v${definitions ? 2 : 1}=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
  return fragment.length > LONGEST_FRAGMENT ? undefined : fragment;
}

/** Undefined for a fragment that is no share link at all. Never throws. */
export function readShareFragment(fragment: string): Shared | { fault: ShareFault } | undefined {
  const [, version, payload = ''] = /^#v(\d+)=(.*)$/s.exec(fragment) ?? [];
  if (version === undefined) return undefined;
  if (version !== '1' && version !== '2') return { fault: Number(version) > LATEST_VERSION ? 'newer' : 'damaged' };
  try {
    const json = inflateWithinLimit(strToU8(atob(payload.replaceAll('-', '+').replaceAll('_', '/')), true));
    if (json === undefined) return { fault: 'tooLarge' };
    const shared = toShared(JSON.parse(json), version === '2');
    return shared ?? { fault: 'damaged' };
  } catch {
    return { fault: 'damaged' };
  }
}

/** Undefined unless the parsed JSON has the right shape. Throws if a file in it is damaged. */
export function toShared(json: unknown, hasDefinitions = true): Shared | undefined {
  if (!isJsonObject(json) || typeof json.text !== 'string') return undefined;
  const shared = { text: json.text, profile: typeof json.profile === 'string' ? json.profile : undefined };
  if (!hasDefinitions) return shared;
  const text = typeof json.definitions === 'string' ? json.definitions : '';
  const files = objectsOf(json.files).map((file) => ({ name: String(file.name), bytes: decodeFile(file) }));
  return text !== '' || files.length > 0 ? { ...shared, definitions: { text, files } } : shared;
}

/** Text deflates far better than its base64 does. */
function encodeFile(bytes: Uint8Array): { text: string } | { base64: string } {
  try {
    return { text: new TextDecoder('utf-8', { fatal: true }).decode(bytes) };
  } catch {
    return { base64: btoa(strFromU8(bytes, true)) };
  }
}

function decodeFile({ text, base64 }: JsonObject): Uint8Array {
  if (typeof text === 'string') return strToU8(text);
  if (typeof base64 !== 'string') throw new Error('A file has no content.');
  return strToU8(atob(base64), true);
}

function inflateWithinLimit(bytes: Uint8Array): string | undefined {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  let text = '';
  let size = 0;
  const inflater = new Inflate((chunk, isLast) => {
    size += chunk.length;
    text += decoder.decode(chunk, { stream: !isLast });
  });
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    inflater.push(bytes.subarray(at, at + SLICE_BYTES), at + SLICE_BYTES >= bytes.length);
    if (size > SHARE_LIMIT_BYTES) return undefined;
  }
  return text;
}

import { deflateSync, Inflate, strFromU8, strToU8 } from 'fflate';
import { isJsonObject } from '../fhir/types.js';

export interface Shared {
  text: string;
  /** A canonical URL; without one the playground follows `meta.profile`. */
  profile?: string;
}

export type ShareFault = 'damaged' | 'newer' | 'tooLarge';

/** Inflated. A link that holds this much is already longer than most programs will pass on. */
export const SHARE_LIMIT_BYTES = 4 * 1024 * 1024;

/** Browsers refuse a URL of two megabytes. */
const LONGEST_FRAGMENT = 1_900_000;

/** Deflate expands at most a thousandfold, so feeding it this much at a time keeps a bomb from going off. */
const SLICE_BYTES = 1024;

const VERSION = '1';

/** `#v1=` and the base64url of deflated JSON. Undefined when the link could not be opened again. */
export function writeShareFragment({ profile, text }: Shared): string | undefined {
  const json = strToU8(JSON.stringify({ profile, text }));
  if (json.length > SHARE_LIMIT_BYTES) return undefined;
  const base64 = btoa(strFromU8(deflateSync(json, { level: 9 }), true));
  const fragment = `#v${VERSION}=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
  return fragment.length > LONGEST_FRAGMENT ? undefined : fragment;
}

/** Undefined for a fragment that is no share link at all. Never throws. */
export function readShareFragment(fragment: string): Shared | { fault: ShareFault } | undefined {
  const [, version, payload = ''] = /^#v(\d+)=(.*)$/s.exec(fragment) ?? [];
  if (version === undefined) return undefined;
  if (version !== VERSION) return { fault: Number(version) > Number(VERSION) ? 'newer' : 'damaged' };
  try {
    const json = inflateWithinLimit(strToU8(atob(payload.replaceAll('-', '+').replaceAll('_', '/')), true));
    if (json === undefined) return { fault: 'tooLarge' };
    return toShared(JSON.parse(json)) ?? { fault: 'damaged' };
  } catch {
    return { fault: 'damaged' };
  }
}

/** Undefined unless the parsed JSON has the right shape. */
export function toShared(json: unknown): Shared | undefined {
  if (!isJsonObject(json) || typeof json.text !== 'string') return undefined;
  return { text: json.text, profile: typeof json.profile === 'string' ? json.profile : undefined };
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

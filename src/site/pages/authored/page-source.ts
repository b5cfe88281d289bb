import { readFileSync } from 'node:fs';
import { decodeText } from '../../../formats/decode.js';
import type { Page } from '../../../guide/model.js';

/** A page's HTML, or its MDX, which is all that is known of it before Astro renders it. */
export function pageSource({ body }: Page): string {
  return body.kind === 'html' ? body.html : decodeText(readFileSync(body.file)).text;
}

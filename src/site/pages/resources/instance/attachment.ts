import type { InstanceNode } from '../../../../fhir/instance-node.js';
import { html, type Content } from '../../../html.js';

const TEXT = /^(text\/|application\/([\w.-]+\+)?(json|xml|sql)\b)/i;
const PICTURE = /^image\/(png|jpeg|gif|webp)$/i;
/** The largest text and picture that are shown, in characters of base64. */
const [LONGEST_TEXT, LARGEST_PICTURE] = [200_000, 1_000_000];

/** Shows the `data` of an Attachment or a Binary as text or as a picture, if it is one and is not too large. */
export function attachedContent({ name, value, parent }: InstanceNode): Content {
  const type = parent?.text('contentType');
  if (name !== 'data' || typeof value !== 'string' || !type || !/^[\w+/=\s]+$/.test(value)) return undefined;
  if (PICTURE.test(type) && value.length <= LARGEST_PICTURE) {
    return html`<img class="attached-picture" src="data:${type};base64,${value}" alt="${parent?.text('title') ?? type}">`;
  }
  const text = TEXT.test(type) && value.length <= LONGEST_TEXT ? decoded(value) : undefined;
  return text && html`<pre class="attached-text">${text}</pre>`;
}

function decoded(base64: string): string | undefined {
  const text = Buffer.from(base64, 'base64').toString('utf8');
  return /[^\P{Cc}\t\r\n]|\uFFFD/u.test(text) ? undefined : text;
}

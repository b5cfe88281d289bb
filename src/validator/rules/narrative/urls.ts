// https://hl7.org/fhir/narrative.html#security
import { NARRATIVE } from '../../../issues/rules/narrative.js';
import { quote } from '../../../issues/wording.js';
import type { MarkupFault } from './markup.js';

/** Nearly every link is one of these, and needs no closer look. */
const ORDINARY = /^(?:https?:)?[\w./#?=%+~-]+$/;
const FORBIDDEN_CHARACTER = /[^\p{L}\p{M}\p{N};?:@&=+$.,/%_~#[\]!'()*|-]/u;
const CHARACTER_REFERENCE = /&#(x[\da-f]{1,4}|\d{1,4});/gi;

/** What is wrong with the `href` of a link or the `src` of an image. */
export function urlFault(written: string, isImage: boolean): MarkupFault | undefined {
  if (ORDINARY.test(written)) return undefined;
  const url = written.replace(CHARACTER_REFERENCE, (_, code: string) => String.fromCharCode(Number(`0${code}`)));
  const subject = `The narrative's ${isImage ? 'image' : 'link'}`;
  // Browsers pass over white space in a scheme.
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(url.slice(0, 100).replace(/\s/g, ''))?.[1]?.toLowerCase();
  if (scheme === 'javascript' || scheme === 'vbscript') {
    const message = `${subject} ${quote(url)} runs a script, and a narrative may have no active content (txt-1). Remove it.`;
    return { rule: NARRATIVE.activeContent, message };
  }
  const problem = scheme === 'data' ? dataProblem(url) : addressProblem(url, isImage ? undefined : scheme);
  return problem ? { rule: NARRATIVE.url, message: `${subject}${url && ` ${quote(url)}`} ${problem}` } : undefined;
}

function addressProblem(url: string, linkScheme: string | undefined): string | undefined {
  if (url === '') return 'has an empty URL. Give it one, or remove it.';
  if (linkScheme === 'urn' || linkScheme === 'cid') {
    return `cannot be followed: \`${linkScheme}:\` names a thing but does not locate it. Link to an \`#id\` or a web address.`;
  }
  const character = FORBIDDEN_CHARACTER.exec(url)?.[0];
  if (character === undefined) return undefined;
  const encoded = [...new TextEncoder().encode(character)].map((byte) => `%${byte.toString(16).padStart(2, '0')}`);
  const found = character === ' ' ? 'a space' : `the character ${quote(character)}`;
  return `has ${found}, which a URL cannot hold. Write it as \`${encoded.join('').toUpperCase()}\`.`;
}

function dataProblem(url: string): string | undefined {
  const comma = url.indexOf(',');
  if (comma < 0 || comma === url.length - 1) return 'has no data. The form is `data:image/png;base64,…`.';
  const isBase64 = url.slice(0, comma).endsWith(';base64');
  return isBase64 && /[^\w+/=\s%]/.test(url.slice(comma + 1))
    ? 'says that its data is base64, but it is not.'
    : undefined;
}

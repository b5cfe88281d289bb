import { quote } from '../../../issues/wording.js';

/** XML has no control characters but tab, line feed and carriage return: https://www.w3.org/TR/xml/#charsets */
const CONTROL_REFERENCE = /&#(?:0*(?:[0-8]|1[124-9]|2\d|3[01])|x0*(?:[0-8bcefBCEF]|1[\da-fA-F]));/;
const UNDEFINED_REFERENCE = /&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)(?:\w{1,32};)?/;
const SUSPECT = new RegExp(`${CONTROL_REFERENCE.source}|${UNDEFINED_REFERENCE.source}`, 'g');
const LITERAL_SECTION = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>/g;

/** The entities that word processors and HTML editors leave most often. */
const CODE_POINTS = new Map(
  Object.entries({
    nbsp: 160,
    copy: 169,
    reg: 174,
    deg: 176,
    micro: 181,
    ndash: 8211,
    mdash: 8212,
    rsquo: 8217,
    trade: 8482,
  }),
);

/** A message for each kind of `&` in well-formed markup that XML does not understand. */
export function entityFaults(xhtml: string): string[] {
  if (!xhtml.includes('&') || xhtml.search(SUSPECT) < 0) return [];
  const suspects = new Set(xhtml.replace(LITERAL_SECTION, '').match(SUSPECT));
  return [...suspects].slice(0, 10).map((entity) => {
    if (entity === '&') return 'The narrative has a bare `&`, which XML does not allow. Write `&amp;`.';
    if (entity.startsWith('&#'))
      return `The narrative has ${quote(entity)}, a control character that XML does not allow. Remove it.`;
    const codePoint = CODE_POINTS.get(entity.slice(1, -1));
    const number = codePoint === undefined ? 'its numeric reference' : `\`&#${codePoint};\``;
    return `The narrative has the HTML entity ${quote(entity)}, which XML does not define. Write the character itself, or ${number}.`;
  });
}

import sanitize from 'sanitize-html';
import { resolveResourceLink, type Scope } from '../addresses/site-map.js';

/** Gives the address to use for a link or an image, or undefined if it leads nowhere. */
export type LinkResolver = (href: string) => string | undefined;

const words = (list: string): string[] => list.trim().split(/\s+/);

// Names are in lower case, as the parser gives them; browsers restore the capitals of SVG's.
export const SVG_TAGS = words(`svg g defs marker path rect circle ellipse line polyline polygon text tspan title desc
  lineargradient radialgradient stop clippath image`);
// These are listed in full, because the sanitiser compiles each wildcard again for every text, which is slow.
const SVG_ATTRIBUTES = words(`viewbox preserveaspectratio width height x y x1 y1 x2 y2 cx cy r rx ry dx dy d points
  transform fill fill-opacity fill-rule opacity stroke stroke-width stroke-opacity stroke-dasharray stroke-dashoffset
  stroke-linecap stroke-linejoin stroke-miterlimit font-family font-size font-style font-weight text-anchor
  text-decoration dominant-baseline textlength lengthadjust marker-start marker-mid marker-end markerwidth markerheight
  markerunits refx refy orient offset stop-color stop-opacity gradientunits clip-path`);
const TAGS = words(`a abbr acronym address article aside b bdi bdo big blockquote br caption center cite code col
  colgroup dd del details dfn div dl dt em figcaption figure h1 h2 h3 h4 h5 h6 hr i img ins kbd li map area mark nav ol p pre q
  s samp section small span strike strong sub summary sup table tbody td tfoot th thead time tr tt u ul var wbr`);
export const STYLE_PROPERTIES =
  words(`color background background-color border border-top border-right border-bottom border-left
  border-color border-style border-width border-collapse border-radius padding padding-top padding-right padding-bottom
  padding-left margin margin-top margin-right margin-bottom margin-left width max-width height float clear text-align
  vertical-align text-decoration font-weight font-style font-size font-family list-style-type white-space fill stroke
  stroke-width stroke-dasharray`);
/** Words, lengths and colours: no `url()` or other function, and no negative length to cover the page with. */
export const STYLE_VALUE = /^(?![^]*(?:^|[\s,])-[\d.])(?:[\w\s#%.,'"-]|(?:rgb|hsl)a?\([\d\s%.,/]*\))+$/i;
/**
 * The class of a link inside a drawing. If it leads nowhere it must become a `g`, since a `span` would end the
 * drawing.
 */
export const DRAWING_LINK = 'drawing-link';
const SCHEMES = ['http', 'https', 'mailto', 'tel', 'ftp'];

const OPTIONS: sanitize.IOptions = {
  allowedTags: [...TAGS, ...SVG_TAGS],
  allowedAttributes: {
    '*': words('id class title lang dir style align aria-label aria-hidden'),
    a: words('href name download'),
    img: words('src alt width height usemap'),
    map: ['name'],
    area: words('href alt shape coords'),
    td: words('colspan rowspan valign width'),
    th: words('colspan rowspan valign width scope'),
    col: words('span width'),
    table: words('border width'),
    ol: words('start type'),
    details: ['open'],
    ...Object.fromEntries(SVG_TAGS.map((tag) => [tag, SVG_ATTRIBUTES])),
    image: words('href x y width height transform preserveaspectratio'),
  },
  allowedStyles: { '*': Object.fromEntries(STYLE_PROPERTIES.map((name) => [name, [STYLE_VALUE]])) },
  allowedSchemes: SCHEMES,
  allowedSchemesByTag: { img: ['http', 'https', 'data'], image: ['http', 'https', 'data'] },
  parser: { recognizeSelfClosing: true },
};

/** A URL that is safe in an `href`: relative, or of a scheme that only navigates. */
export function safeHref(url: string): string | undefined {
  // Browsers skip spaces and control characters while they look for the scheme.
  const scheme = /^([^/?#]*?):/.exec(url.replace(/[\p{Cc}\s]/gu, ''))?.[1];
  return scheme === undefined || SCHEMES.includes(scheme.toLowerCase()) ? url : undefined;
}

/** HTML from a resource, such as a narrative. With a scope, a link that leads nowhere becomes plain text. */
export function sanitizeHtml(html: string, scope?: Scope): string {
  return sanitizeWith(html, scope ? (href) => resolveResourceLink(href, scope) : (href) => href);
}

/**
 * With `escape`, a tag that is not allowed stays as text: in Markdown, `<id>` is more often a placeholder than HTML.
 */
export function sanitizeWith(html: string, resolve: LinkResolver, mode: 'discard' | 'escape' = 'discard'): string {
  const link: sanitize.Transformer = (tagName, { href, ...attribs }) => {
    const target = href === undefined || !safeHref(href) ? undefined : resolve(href.trim());
    if (target !== undefined) return { tagName, attribs: { href: target, ...attribs } };
    if (tagName === 'area') return { tagName, attribs };
    if (attribs.class === DRAWING_LINK) return { tagName: 'g', attribs: {} };
    const id = attribs.id ?? attribs.name;
    return { tagName: 'span', attribs: id === undefined ? attribs : { ...attribs, id } };
  };
  const imageAt = (src: string): string | undefined =>
    /^data:image\//i.test(src) ? src : src && safeHref(src) && resolve(src.trim());
  const svgImage: sanitize.Transformer = (tagName, { href = '', ...attribs }): sanitize.Tag => {
    const target = imageAt(href);
    return target ? { tagName, attribs: { href: target, ...attribs } } : { tagName: 'g', attribs: {} };
  };
  const image: sanitize.Transformer = (tagName, { src = '', alt = '', ...attribs }): sanitize.Tag => {
    const target = imageAt(src);
    if (target) return { tagName, attribs: { src: target, alt, ...attribs } };
    return { tagName: 'span', attribs: { class: 'unsupported' }, text: alt || src };
  };
  const transformTags = { a: link, area: link, img: image, image: svgImage };
  return sanitize(html, { ...OPTIONS, disallowedTagsMode: mode, transformTags });
}

export function escapeHtml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;');
}

// The HTML that a narrative may use: https://hl7.org/fhir/narrative.html#xhtml
import { NameTable } from './name-table.js';

export interface Tag {
  name: string;
  /** It holds a run of text, in which a block cannot start. */
  isTextual: boolean;
  /** A block that no textual element may hold. */
  isBlock: boolean;
  /** A block that browsers take as the end of an open `p`. */
  endsParagraph: boolean;
  /** All that it may hold, where it may not hold text. */
  children?: readonly string[];
  /** All that may hold it, where that is limited. */
  parents?: readonly string[];
}

export interface Attribute {
  name: string;
  /** The elements that may have it; undefined for all. */
  on?: readonly string[];
  /** Its value is of interest. */
  role?: 'namespace' | 'anchor' | 'target' | 'url' | 'language';
}

const words = (list: string): string[] => (list === '' ? [] : list.split(' '));

const TEXTUAL = words(
  'p h1 h2 h3 h4 h5 h6 pre address caption dt span a b i em strong small big sub sup tt code samp kbd var dfn q cite abbr acronym bdo',
);
const BLOCKS = words('div pre table ul ol');

const CHILDREN = new Map(
  Object.entries({
    table: 'tr thead tbody tfoot caption col colgroup',
    thead: 'tr',
    tbody: 'tr',
    tfoot: 'tr',
    tr: 'td th',
    colgroup: 'col',
    ul: 'li',
    ol: 'li',
    dl: 'dt dd',
    map: 'area',
    br: '',
    hr: '',
    img: '',
    col: '',
    area: '',
  }).map(([name, children]) => [name, words(children)]),
);

function describeTag(name: string): Tag {
  const parents = [...CHILDREN].filter(([, children]) => children.includes(name)).map(([parent]) => parent);
  return {
    name,
    isTextual: TEXTUAL.includes(name),
    isBlock: BLOCKS.includes(name),
    endsParagraph: name === 'p' || name === 'blockquote',
    children: CHILDREN.get(name),
    parents: parents.length > 0 ? parents : undefined,
  };
}

const TAG_NAMES = new Set([...TEXTUAL, ...BLOCKS, ...CHILDREN.keys(), ...words('blockquote li dd td th')]);

export const TAGS = new NameTable([...TAG_NAMES].map((name) => [name, describeTag(name)] as const));

const COMMON_ATTRIBUTES = words(
  'xmlns id idref class style title lang xml:lang xml:space dir accesskey tabindex span width align valign char charoff abbr axis headers scope rowspan colspan',
);

const OWN_ATTRIBUTES = {
  a: 'href name charset type hreflang rel rev shape coords',
  img: 'src alt longdesc height border usemap ismap',
  map: 'name',
  area: 'href nohref shape coords alt',
  blockquote: 'cite',
  q: 'cite',
  table: 'summary border frame rules cellspacing cellpadding',
  pre: 'space',
  td: 'nowrap',
  th: 'nowrap',
};

const ROLES = new Map<string, Attribute['role']>([
  ['xmlns', 'namespace'],
  ['id', 'anchor'],
  ['name', 'anchor'],
  ['idref', 'target'],
  ['href', 'url'],
  ['src', 'url'],
  ['lang', 'language'],
  ['xml:lang', 'language'],
]);

function describeAttribute(name: string): Attribute {
  const owners = Object.entries(OWN_ATTRIBUTES).filter(([, own]) => words(own).includes(name));
  return { name, on: owners.length > 0 ? owners.map(([tag]) => tag) : undefined, role: ROLES.get(name) };
}

const ATTRIBUTE_NAMES = new Set([...COMMON_ATTRIBUTES, ...Object.values(OWN_ATTRIBUTES).flatMap(words)]);

export const ATTRIBUTES = new NameTable([...ATTRIBUTE_NAMES].map((name) => [name, describeAttribute(name)] as const));

export const ACTIVE_ELEMENT =
  /^(script|object|embed|applet|i?frame|frameset|form|input|button|select|textarea|link|base)$/i;

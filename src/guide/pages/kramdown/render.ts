import MarkdownIt, { type Env } from 'markdown-it';
import abbreviations from 'markdown-it-abbr';
import definitionLists from 'markdown-it-deflist';
import footnotes from 'markdown-it-footnote';
import { applyList, attachLists, attributeLists } from './attribute-lists.js';
import { htmlBlocks } from './html-blocks.js';
import { tables } from './tables.js';

const DEFINITION = /^ {0,3}\[(?!\^)([^\]]+)\]:[ \t]*(?:<(.*?)>|(\S.*?))(?:[ \t]+(["'])(.*)\4)?[ \t]*$/;

/** A link to a file with a space in its name, which kramdown allows; or a code span, in which that is only text. */
const SPACED_ADDRESS = /(`+).*?\1|\]\((?=[^()\n]* )([^()<>"\n]+\.\w+(?:#[^()\s]*)?)\)/g;

const keys = new Map<string, string>();

const markdown = new MarkdownIt({ html: true });
markdown.use(footnotes).use(definitionLists).use(abbreviations).use(tables).use(attributeLists).use(htmlBlocks);
markdown.core.ruler.before('inline', 'spaced_address', ({ tokens }) => {
  for (const token of tokens.filter(({ type }) => type === 'inline')) {
    token.content = token.content.replace(SPACED_ADDRESS, (written, _, href?: string) =>
      href ? `](<${href}>)` : written,
    );
  }
});
markdown.core.ruler.after('inline', 'span_attribute_list', ({ tokens, env }) => {
  const lists = env.linkLists as Map<string, string>;
  for (const token of tokens) {
    token.children &&= attachLists(token.children);
    for (const link of token.children?.filter(({ type }) => type === 'link_open') ?? []) {
      applyList(lists.get(`${link.attrGet('href')} ${link.attrGet('title') ?? ''}`) ?? '', link);
    }
  }
});
// The sanitiser judges links, and they must stay as written to be found again in the source.
markdown.validateLink = (): boolean => true;
markdown.normalizeLink = (url): string => url;

/** Markdown as Jekyll's kramdown reads it. The result is not sanitised. */
export function renderKramdown(text: string): string {
  const references: NonNullable<Env['references']> = Object.create(null);
  /** An attribute list below a link definition is for the links that use it; by their address and title. */
  const linkLists = new Map<string, string>();
  const nest = listNester();
  const quote = quoteContinuer();
  let fence: string | undefined;
  let defined: string | undefined;
  const lines = text.split('\n').map((line) => {
    const above = defined;
    defined = undefined;
    if (above !== undefined && /^\{:(?!:).*\}\s*$/.test(line)) {
      linkLists.set(above, line.trimEnd().slice(2, -1));
      return '';
    }
    const mark = /^\s*(`{3,}(?!.*`)|~{3,})/.exec(line)?.[1];
    if (mark && (!fence || (mark.startsWith(fence) && line.trim() === mark))) fence = fence ? undefined : mark;
    if (mark || fence) return line;
    // A link definition counts anywhere, may have spaces in its URL, and overrides an earlier one.
    const [, label, bracketed, href = bracketed ?? '', , title = ''] = DEFINITION.exec(line) ?? [];
    if (label === undefined) return nest(quote(line));
    references[keyOf(label)] = { href, title };
    defined = `${href} ${title}`;
    return '';
  });
  return markdown.render(lines.join('\n'), { references, linkLists });
}

/** The labels of the `[text][label]` links that nothing defined, and so are still in the HTML. */
export function undefinedLabels(html: string): string[] {
  const prose = html.replace(/<(pre|code)\b[^]*?<\/\1>/g, '');
  return [...prose.matchAll(/(?<![\w\]/])\[[^[\]\n]+\]\[([^[\]\n<]+)\]/g)].map(([, label = '']) => label);
}

/** A label's normalised form. It is cached, because some guides include a thousand link definitions in every page. */
function keyOf(label: string): string {
  const key = keys.get(label) ?? markdown.utils.normalizeReference(label);
  keys.set(label, key);
  return key;
}

/** In kramdown the line after a bare `>` is still in the quotation. */
function quoteContinuer(): (line: string) => string {
  let mark: string | undefined;
  return (line) => {
    const continued = mark !== undefined && /^\s*[^\s>{<]/.test(line) ? `${mark} ${line.trimStart()}` : line;
    mark = /^\s*>(?=\s*$)/.exec(line)?.[0];
    return continued;
  };
}

/** kramdown nests bullets under a numbered item at any indentation; CommonMark only at that of the item's text. */
function listNester(): (line: string) => string {
  let item: { marker: number; text: number } | undefined;
  let shift = 0;
  return (line) => {
    const indent = line.length - line.trimStart().length;
    if (line.trim() === '') return line;
    if (!item || indent <= item.marker) {
      const numbered = /^ *\d+\. +/.exec(line);
      item = numbered ? { marker: indent, text: numbered[0].length } : undefined;
      shift = 0;
    } else if (shift === 0 && indent < item.text && /^ +[*+-] /.test(line)) shift = item.text - indent;
    return ' '.repeat(shift) + line;
  };
}

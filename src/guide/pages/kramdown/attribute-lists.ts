// kramdown's inline attribute lists, `{: .class #id key="value"}`, and its `{::name}` extensions.
import type { MarkdownIt, StateBlock, StateCore, StateInline, Token } from 'markdown-it';
import { escapeHtml } from '../../text/sanitize.js';
import { lineText } from './lines.js';

const LIST = /^\{:(?!:(?![\w-]+=)|\/)((?:\\\}|[^}])*)\}/;
const EXTENSION = /^\{::(\w+)(?:\s[^}]*?)?(\/)?\}/;
const EXTENSION_END = /\{:\/\w*\}/;
const ATTRIBUTE = /([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')|([#.])([^\s#.][^\s#]*?(?=\.[a-z_-]|[\s#]|$))|([\w-]+)/gi;

export const TOC_CLASS = 'markdown-toc';

interface ListMeta {
  text: string;
  /** There is no blank line between the list and the block above it. */
  followsBlock: boolean;
}

export function attributeLists(markdown: MarkdownIt): void {
  markdown.block.ruler.before('table', 'attribute_list', blockList, { alt: ['paragraph', 'blockquote', 'list'] });
  markdown.inline.ruler.push('attribute_list', spanList);
  markdown.core.ruler.after('block', 'attribute_list', attachBlockLists);
}

function blockList(state: StateBlock, line: number, end: number, silent: boolean): boolean {
  const text = lineText(state, line)?.trimEnd() ?? '';
  const list = LIST.exec(text);
  const extension = EXTENSION.exec(text);
  // A lone `^` only marks the end of a block.
  if (list?.[0] !== text && extension?.[0] !== text && text !== '^') return false;
  if (silent) return true;
  state.line = line + 1;
  if (list)
    state.push('attribute_list', '', 0).meta = { text: list[1], followsBlock: line > 0 && !state.isEmpty(line - 1) };
  else if (extension && !extension[2]) {
    let last = line + 1;
    while (last < end && !EXTENSION_END.test(state.getLines(last, last + 1, 0, false))) last++;
    if (last === end) return true;
    if (extension[1] === 'nomarkdown')
      state.push('html_block', '', 0).content = state.getLines(line + 1, last, 0, true);
    state.line = last + 1;
  }
  return true;
}

function spanList(state: StateInline, silent: boolean): boolean {
  if (!state.src.startsWith('{:', state.pos)) return false;
  const rest = state.src.slice(state.pos, state.posMax);
  const extension = EXTENSION.exec(rest);
  if (extension) {
    const close = extension[2] ? null : EXTENSION_END.exec(rest);
    if (close && !silent && extension[1] === 'nomarkdown') {
      state.push('html_inline', '', 0).content = rest.slice(extension[0].length, close.index);
    }
    state.pos += close ? close.index + close[0].length : extension[0].length;
    return true;
  }
  const list = LIST.exec(rest);
  if (!list || state.pending !== '' || state.tokens.length === 0) return false;
  if (!silent) state.push('attribute_list', '', 0).meta = { text: list[1], followsBlock: true };
  state.pos += list[0].length;
  return true;
}

function attachBlockLists(state: StateCore): void {
  const named = new Map<string, string>();
  for (const { type, meta } of state.tokens) {
    const [, name, text] = (type === 'attribute_list' && /^([\w-]+):(.*)$/.exec(metaOf({ meta }).text)) || [];
    if (name) named.set(name, text ?? '');
  }
  state.tokens.forEach((token, index) => {
    if (token.type === 'inline') liftFromText(token, state.tokens, index);
  });
  state.tokens = attachLists(state.tokens, named);
}

/** A list at the end of a heading belongs to the heading, and one at the start of a list item to the item. */
function liftFromText(inline: Token, tokens: Token[], index: number): void {
  const [grandparent, parent] = [tokens[index - 2], tokens[index - 1]];
  const isHeading = parent?.type === 'heading_open';
  const owner = isHeading ? parent : grandparent?.type === 'list_item_open' ? grandparent : undefined;
  const match = owner && (isHeading ? /\s\{(?::|(?=#))([^{}]*)\}$/ : LIST).exec(inline.content);
  if (!match) return;
  applyList(match[1] ?? '', owner);
  inline.content = inline.content.replace(match[0], '').trim();
}

/** Gives each list's attributes to its block or span, and returns the tokens without the lists. */
export function attachLists(tokens: Token[], named?: Map<string, string>): Token[] {
  const kept: Token[] = [];
  const open: Token[] = [];
  let previous: Token | undefined;
  let waiting = '';
  for (const token of tokens) {
    if (token.type === 'attribute_list') {
      const { text, followsBlock } = metaOf(token);
      if (/^[\w-]+:/.test(text)) continue;
      if (previous && followsBlock) applyList(text, previous, named);
      else waiting += ` ${text}`;
      continue;
    }
    kept.push(token);
    // Strong emphasis leaves an empty text where its second mark was.
    if (token.type === 'text' && token.content === '') continue;
    if (waiting && token.nesting >= 0) applyList(waiting, token, named);
    waiting = '';
    if (token.nesting > 0) open.push(token);
    previous = token.nesting < 0 ? open.pop() : token.nesting === 0 ? token : undefined;
  }
  return kept;
}

export function applyList(text: string, token: Token, named?: Map<string, string>): void {
  for (const [, key, double, single, sign, name = '', word] of text.matchAll(ATTRIBUTE)) {
    const value = double ?? single ?? '';
    // `{:toc}` replaces a list with the table of contents, and has no effect on any other block.
    if (word === 'toc' && token.type.endsWith('_list_open')) token.attrJoin('class', TOC_CLASS);
    else if (word) applyList(named?.get(word) ?? '', token);
    else if (sign === '.' || key === 'class') token.attrJoin('class', sign ? name : value);
    else token.attrSet(key ?? 'id', sign ? name : value);
  }
  if (token.type !== 'html_block' || !token.attrs) return;
  const written = token.attrs.map(([key, value]) => ` ${key}="${escapeHtml(String(value))}"`).join('');
  token.content = token.content.replace(/^\s*<[\w-]+/, (tag) => tag + written);
}

function metaOf({ meta }: Pick<Token, 'meta'>): ListMeta {
  return meta as unknown as ListMeta;
}

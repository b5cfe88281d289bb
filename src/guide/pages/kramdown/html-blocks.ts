// In kramdown an HTML block lasts until its end tag, not until a blank line, and `markdown="1"` reopens it to Markdown.
import type { MarkdownIt, StateBlock } from 'markdown-it';
import { lineText, wholeLine } from './lines.js';

const BLOCK_TAG =
  /^<(\/?)(address|article|aside|blockquote|body|center|details|div|dl|dd|dt|fieldset|figcaption|figure|footer|form|h[1-6]|header|hr|html|iframe|li|main|nav|object|ol|p|pre|script|section|style|summary|svg|table|tbody|td|tfoot|th|thead|tr|ul|video)(?=[\s/>]|$)/i;
const SPAN_CONTENT = /^(a|abbr|b|caption|cite|dt|em|h[1-6]|i|label|p|q|small|span|strong|sub|summary|sup|th)$/i;
const REOPENING = /<([a-z][a-z0-9]*)\b[^<>]*?\smarkdown\s*=\s*["']?(1|block|span)["']?[^<>]*>/i;

export function htmlBlocks(markdown: MarkdownIt): void {
  markdown.block.ruler.at('html_block', htmlBlock, { alt: ['paragraph', 'blockquote'] });
  markdown.renderer.rules.html_block = (tokens, index, _options, env): string =>
    reopen(tokens[index]?.content ?? '', (text, isSpan) => {
      const inner = { references: env?.references, linkLists: env?.linkLists };
      return isSpan ? markdown.renderInline(text.trim(), inner) : markdown.render(dedent(text), inner);
    });
}

function htmlBlock(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  const text = lineText(state, first) ?? '';
  const [, closing, tag] = BLOCK_TAG.exec(text) ?? [];
  const isComment = text.startsWith('<!--');
  // A comment that text follows on its line is part of that paragraph.
  if (isComment ? /-->\s*[^\s<]/.test(text) : !tag) return false;
  if (silent) return !isComment;
  const findLine = (isLast: (line: string) => boolean): number | undefined => {
    for (let line = first; line < end; line++) if (isLast(wholeLine(state, line))) return line;
    return undefined;
  };
  let depth = 0;
  const last = isComment
    ? findLine((line) => line.includes('-->'))
    : closing
      ? first
      : findLine((line) => (depth += depthChange(line, tag ?? '')) <= 0);
  // An element that is never closed is taken to be its start tag alone.
  state.line = (last ?? findLine((line) => line.includes('>')) ?? first) + 1;
  const content = state.getLines(first, state.line, state.blkIndent, true);
  state.push('html_block', '', 0).content =
    isComment && last === undefined ? `&lt;${content.trimStart().slice(1)}` : content;
  return true;
}

function tagsNamed(tag: string): RegExp {
  return new RegExp(`<(/?)${tag}(?=[\\s/>]|$)[^<>]*?(/?)(?:>|$)`, 'gi');
}

function depthStep([, closing, empty]: RegExpMatchArray): number {
  return closing ? -1 : empty ? 0 : 1;
}

function depthChange(line: string, tag: string): number {
  if (tag.toLowerCase() === 'hr') return 0;
  return [...line.matchAll(tagsNamed(tag))].reduce((sum, match) => sum + depthStep(match), 0);
}

function reopen(html: string, render: (text: string, isSpan: boolean) => string): string {
  let done = '';
  let rest = html;
  for (let start = REOPENING.exec(rest); start && !html.startsWith('<!--'); start = REOPENING.exec(rest)) {
    const [opening, tag = '', mode] = start;
    done += rest.slice(0, start.index + opening.length);
    rest = rest.slice(start.index + opening.length);
    const end = endOfContent(rest, tag);
    done += render(rest.slice(0, end), mode === 'span' || (mode === '1' && SPAN_CONTENT.test(tag)));
    rest = rest.slice(end);
  }
  return done + rest;
}

function endOfContent(html: string, tag: string): number {
  let depth = 1;
  for (const match of html.matchAll(tagsNamed(tag))) if ((depth += depthStep(match)) === 0) return match.index;
  return html.length;
}

/** Removes the indentation that all lines share, which Markdown would otherwise take for a code block. */
function dedent(text: string): string {
  const [first = '', ...lines] = text.split('\n');
  const indents = lines.filter((line) => line.trim()).map((line) => line.length - line.trimStart().length);
  const common = indents.reduce((least, indent) => Math.min(least, indent), Infinity);
  return [first.trimStart(), ...lines.map((line) => line.slice(common))].join('\n');
}

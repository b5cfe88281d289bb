import { LiquidError, type Liquid, type Template } from 'liquidjs';
import { PAGE } from '../../../issues/rules/build/pages.js';
import type { Refusal } from './tag-content.js';

export interface Parsed {
  templates: Template[];
  /** What could not be parsed, by offset. A tag that begins with `{%!` is no fault, but is meant to be shown. */
  skipped: Map<number, { written: string; refusal?: Refusal }>;
}

/** The tag that replaces markup that cannot be parsed. It is padded to the same length, so offsets stay the same. */
export const SKIPPED_TAG = '_';

const MOST_REPAIRS = 100;
/** Blocks of the IG Publisher's whose content is not text. */
const FOREIGN_BLOCK = /^\{%-?\s*(uml|plantuml)\b[^]*?\{%-?\s*end\1\s*-?%\}/;
const WRAPPED_TAG =
  /(\{%-?\s*raw\s*-?%\})(\s*\{%\s*(?:fragment|sql|sqlToData)\s(?:(?!%\})[^])*%\}\s*)(\{%-?\s*endraw\s*-?%\})/g;

/**
 * Parses a page, repairing or replacing each tag that cannot be parsed, so that one bad tag does not lose the whole
 * page.
 */
export function parseLeniently(original: string, liquid: Liquid): Parsed {
  const skipped: Parsed['skipped'] = new Map();
  for (let text = withGeneratingTagsUnwrapped(original), repairs = 0; ; repairs++) {
    try {
      return { templates: liquid.parse(text), skipped };
    } catch (error) {
      if (!LiquidError.is(error) || repairs === MOST_REPAIRS) throw error;
      const { start, written } = markupAt(text, error.token.begin);
      const isShown = written.startsWith('{%!');
      let stand = isShown ? written : asRubyReadsIt(written);
      if (stand === written) {
        const refusal = isShown ? undefined : refusalOf(causeOf(error));
        skipped.set(start, { written: original.slice(start, start + written.length), refusal });
        stand = written.length < 5 ? ' '.repeat(written.length) : `${`{%${SKIPPED_TAG}`.padEnd(written.length - 2)}%}`;
      }
      text = text.slice(0, start) + stand + text.slice(start + written.length);
    }
  }
}

export function causeOf(error: unknown): string {
  return (error as Error).message.replace(/,? (file:.*, )?line:\d+, col:\d+$/s, '');
}

/** The IG Publisher replaces its own tags before Jekyll runs, so authors put them in `raw` to protect the result. */
function withGeneratingTagsUnwrapped(text: string): string {
  const asComment = (tag: string): string => `${'{%#'.padEnd(tag.length - 2)}%}`;
  return text.replace(
    WRAPPED_TAG,
    (_, open: string, tag: string, close: string) => asComment(open) + tag + asComment(close),
  );
}

/** The tag or output that an offset is in; the rest of the line if it is never closed. */
function markupAt(text: string, offset: number): { start: number; written: string } {
  const tag = text.lastIndexOf('{%', offset);
  const isInTag = tag >= 0 && !text.slice(tag, offset).includes('%}');
  const start = isInTag ? tag : Math.max(tag, text.lastIndexOf('{{', offset), 0);
  const rest = text.slice(start);
  const [written = ''] = FOREIGN_BLOCK.exec(rest) ?? /^\{%[^]*?%\}|^\{\{[^]*?\}\}|^.*/.exec(rest) ?? [];
  return { start, written };
}

/**
 * Ruby's Liquid overlooks the braces in `{% assign a = {{ b }} %}`, parentheses that are not a range's, and letters
 * that trail a quoted text.
 */
function asRubyReadsIt(written: string): string {
  const markup = written.replace(/("[^"]*"|'[^']*')(\w*)/g, (match, text: string) => text.padEnd(match.length));
  if (!/^\{%-?\s*(assign|if|elsif|unless|case|when|for)\b/.test(markup)) return markup;
  return markup.replace(/"[^"]*"|'[^']*'|\([^()]*\.\.[^()]*\)|(\{\{|\}\}|[()])/g, (match, ignored) =>
    ignored ? ' '.repeat(match.length) : match,
  );
}

function refusalOf(cause: string): Refusal {
  const tag = /^tag "(.*)" not found/.exec(cause)?.[1];
  return tag && !/^(end|els|when)/.test(tag)
    ? { rule: PAGE.unsupported, message: `Igloo does not support the tag \`${tag}\`.` }
    : { rule: PAGE.liquid, message: `This is not valid Liquid: ${cause}.` };
}

import { LiquidError, type Liquid, type Template } from 'liquidjs';
import type { GuideRule } from '../../rules.js';

export interface Parsed {
  templates: Template[];
  /** What could not be parsed, by offset. */
  faults: Map<number, { written: string; message: string; rule: GuideRule }>;
}

/** Stands in for what could not be parsed, padded to the same length so that offsets hold. */
export const FAULT_TAG = '_';

const MOST_REPAIRS = 100;
/** Blocks of the IG Publisher's whose content is not text. */
const FOREIGN_BLOCK = /^\{%-?\s*(uml|plantuml)\b[^]*?\{%-?\s*end\1\s*-?%\}/;

/** One tag that cannot be parsed must not cost the page, so each is mended or replaced in turn. */
export function parseLeniently(original: string, liquid: Liquid): Parsed {
  const faults: Parsed['faults'] = new Map();
  for (let text = original, repairs = 0; ; repairs++) {
    try {
      return { templates: liquid.parse(text), faults };
    } catch (error) {
      if (!LiquidError.is(error) || repairs === MOST_REPAIRS) throw error;
      const { start, written } = markupAt(text, error.token.begin);
      let stand = asRubyReadsIt(written);
      if (stand === written) {
        faults.set(start, { written: original.slice(start, start + written.length), ...faultOf(causeOf(error)) });
        stand = written.length < 5 ? ' '.repeat(written.length) : `${`{%${FAULT_TAG}`.padEnd(written.length - 2)}%}`;
      }
      text = text.slice(0, start) + stand + text.slice(start + written.length);
    }
  }
}

export function causeOf(error: unknown): string {
  return (error as Error).message.replace(/,? (file:.*, )?line:\d+, col:\d+$/s, '');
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

/** Ruby's Liquid overlooks the braces in `{% assign a = {{ b }} %}`, parentheses that are not a range's, and letters that trail a quoted text. */
function asRubyReadsIt(written: string): string {
  const markup = written.replace(/("[^"]*"|'[^']*')(\w*)/g, (match, text: string) => text.padEnd(match.length));
  if (!/^\{%-?\s*(assign|if|elsif|unless|case|when|for)\b/.test(markup)) return markup;
  return markup.replace(/"[^"]*"|'[^']*'|\([^()]*\.\.[^()]*\)|(\{\{|\}\}|[()])/g, (match, ignored) =>
    ignored ? ' '.repeat(match.length) : match,
  );
}

function faultOf(cause: string): { rule: GuideRule; message: string } {
  const tag = /^tag "(.*)" not found/.exec(cause)?.[1];
  return tag && !/^(end|els|when)/.test(tag)
    ? { rule: 'page-unsupported', message: `Igloo does not support the tag \`${tag}\`.` }
    : { rule: 'page-liquid', message: `This is not valid Liquid: ${cause}.` };
}

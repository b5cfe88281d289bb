import { parseDocument, type DocumentOptions, type ParseOptions, type SchemaOptions, type ToJSOptions } from 'yaml';
import { SOURCE } from '../../issues/rules/build/sources.js';
import type { Finding } from '../model.js';
import { finding } from '../finding.js';
import { placeAt, type SourceText } from './files.js';

/** Undefined, with a finding, if the text is not YAML. */
export function readYaml(
  source: SourceText,
  findings: Finding[],
  options: ParseOptions & DocumentOptions & SchemaOptions & ToJSOptions = {},
): unknown {
  const format = /\.json$/i.test(source.name) ? 'JSON' : 'YAML';
  const fail = (offset: number, cause: string): undefined => {
    findings.push(finding(SOURCE.unreadable, placeAt(source, offset), `The ${format} cannot be read: ${cause}.`));
    return undefined;
  };
  const document = parseDocument(source.text, { uniqueKeys: false, prettyErrors: false, merge: true, ...options });
  const [error] = document.errors;
  if (error) {
    // The parser's messages do not explain the characters that come from pasting out of a word processor or a chat.
    const [offset] = error.pos;
    const line = source.text.slice(source.text.lastIndexOf('\n', offset) + 1).split('\n', 1)[0] ?? '';
    if (line.startsWith('```')) return fail(offset, 'it is inside a Markdown fence. Remove the lines of backticks');
    if (line.includes('\u00A0')) return fail(offset, 'the line has a no-break space. Type a plain space');
    if (error.code === 'BLOCK_AS_IMPLICIT_KEY' && /:\s.*:(\s|$)/.test(line))
      return fail(offset, 'the value has a colon in it. Put it in quotation marks');
    return fail(offset, error.message);
  }
  try {
    return document.toJS(options);
  } catch (cause) {
    return fail(0, (cause as Error).message);
  }
}

/** Splits off the YAML between two `---` lines. Blank lines take its place, so that line numbers stay the same. */
export function readFrontMatter(source: SourceText, findings: Finding[]): { data: unknown; body: SourceText } {
  const [block, yaml] =
    /^---[ \t]*\n((?:(?:#.*\n|\n)*[\w"'-]+[ \t]*:.*\n(?:.*\n)*?)?)---[ \t]*(?:\n|$)/.exec(source.text) ?? [];
  if (block === undefined) return { data: undefined, body: source };
  const data = readYaml({ ...source, text: `\n${yaml}` }, findings);
  return { data, body: { ...source, text: block.replace(/[^\n]/g, '') + source.text.slice(block.length) } };
}

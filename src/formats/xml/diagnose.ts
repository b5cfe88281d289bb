import { FORMAT } from '../../issues/rules/formats.js';
import type { SyntaxProblem } from '../document.js';
import type { SourceText } from '../source-text.js';
import { codePointName, inserting, lineFrom, quoted, replacing, skipSpaceBack } from '../text-edits.js';
import { allMarkup, nameRange, type Markup } from './markup.js';
import type { ParseFailure } from './parse.js';

/** Explains a parser's failure by its cause, which is often far from where the parser stopped. */
export function diagnoseXml(source: SourceText, failure: ParseFailure): SyntaxProblem {
  const { text } = source;
  const end = skipSpaceBack(text, text.length);
  const open: Markup[] = [];
  let sound = 0;
  for (const tag of allMarkup(text)) {
    if (!tag.isWhole && tag.end >= end && !text.includes('>', tag.start)) return cutOff(source, open, sound);
    if (tag.start > failure.offset || !tag.isWhole) return asParserSays(source, failure);
    if (tag.kind !== 'other' && tag.start === failure.offset) {
      if (tag.kind === 'close') return wrongEndTag(source, tag, open);
      if (open.length === 0 && sound > 0) return secondRoot(source, tag);
    }
    if (tag.kind === 'open') open.push(tag);
    if (tag.kind === 'close') open.pop();
    sound = tag.end;
  }
  return open.length > 0 && failure.offset >= sound ? cutOff(source, open, sound) : asParserSays(source, failure);
}

function cutOff(source: SourceText, open: Markup[], sound: number): SyntaxProblem {
  const end = skipSpaceBack(source.text, source.text.length);
  const range = { start: end - 1, end };
  const innermost = open.at(-1);
  if (!innermost) return source.problem(FORMAT.cutOff, 'The XML is cut off in the middle of a tag.', range);
  const message = `The XML is cut off: it ends while ${opened(source, innermost)} is still open. Copy the whole resource again, or add the missing end tags.`;
  const closing = open.map(({ name }, depth) => `\n${'  '.repeat(depth)}</${name}>`).reverse();
  const title = sound < end ? 'Drop the unfinished part and close the elements' : 'Close the elements';
  const repair = { title, edits: [{ start: sound, end, text: closing.join('') }] };
  return source.problem(FORMAT.cutOff, message, range, { repair });
}

function wrongEndTag(source: SourceText, tag: Markup, open: Markup[]): SyntaxProblem {
  const found = quoted(`</${tag.name}>`);
  const innermost = open.at(-1);
  if (!innermost) {
    const message = `${found} closes nothing. Remove it; or, if the start of the document is cut off, copy it again.`;
    const repair = { title: `Remove ${found}`, edits: [replacing(tag, '')] };
    return source.problem(FORMAT.xmlSyntax, message, nameRange(tag), { repair });
  }
  const wanted = quoted(`</${innermost.name}>`);
  if (!open.some(({ name }) => name === tag.name)) {
    const repair = { title: `Change it to ${wanted}`, edits: [replacing(nameRange(tag), innermost.name)] };
    const message = `Found ${found}, but ${opened(source, innermost)} needs ${wanted}.`;
    return source.problem(FORMAT.xmlSyntax, message, nameRange(tag), { repair });
  }
  // A primitive that was meant to end with `/>` is the usual cause.
  const isPrimitive = /\svalue\s*=/.test(source.text.slice(innermost.start, innermost.end));
  const edit = isPrimitive
    ? inserting(innermost.end - 1, '/')
    : inserting(skipSpaceBack(source.text, tag.start), `</${innermost.name}>`);
  const message = `${quoted(`<${innermost.name}>`)} is not closed before ${found} on line ${source.position(tag.start).line}. End it with \`/>\` or ${wanted}.`;
  const repair = { title: `Close ${quoted(`<${innermost.name}>`)}`, edits: [edit] };
  return source.problem(FORMAT.xmlSyntax, message, nameRange(innermost), { repair });
}

function secondRoot(source: SourceText, tag: Markup): SyntaxProblem {
  const message = `Expected one resource, but ${quoted(`<${tag.name}>`)} follows the end of the first. Put them in a Bundle, or validate each by itself.`;
  return source.problem(FORMAT.severalResources, message, nameRange(tag));
}

function asParserSays(source: SourceText, { reason, offset }: ParseFailure): SyntaxProblem {
  const { text } = source;
  if (reason === 'Invalid character' || reason.includes('resolves to an invalid')) {
    const isReference = reason !== 'Invalid character';
    const range = isReference
      ? { start: text.lastIndexOf('&', offset - 1), end: offset }
      : { start: offset, end: offset + 1 };
    const found = text.slice(range.start, range.end);
    const message = `XML cannot hold the character ${isReference ? quoted(found) : codePointName(found)} in any form. Remove it.`;
    const repair = { title: 'Remove the character', edits: [replacing(range, '')] };
    return source.problem(FORMAT.xmlSyntax, message, range, { repair });
  }
  const cause = reason.slice(0, 200).replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
  const hint = reason === 'Attribute value expected' ? ' An attribute is written `name="value"`, with quotes.' : '';
  return source.problem(FORMAT.xmlSyntax, `The XML is not well formed: ${cause}.${hint}`, lineFrom(text, offset));
}

function opened(source: SourceText, tag: Markup): string {
  return `${quoted(`<${tag.name}>`)} from line ${source.position(tag.start).line}`;
}

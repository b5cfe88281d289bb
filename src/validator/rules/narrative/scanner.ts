// A narrative must be well-formed XML: https://hl7.org/fhir/narrative.html#xhtml
import { LIMITS } from '../../../fhir/limits.js';
import { quote } from '../../../issues/wording.js';
import type { NameTable } from './name-table.js';
import { ATTRIBUTES, TAGS, type Attribute, type Tag } from './vocabulary.js';

/** Receives each part of a narrative in turn. A name outside the vocabulary comes as a string. */
export interface XhtmlHandler {
  open(tag: Tag | string): void;
  attribute(attribute: Attribute | string, valueStart: number, valueEnd: number): void;
  close(): void;
  /** Whether `text` still has anything to learn here; if not, text is passed over unread. */
  readonly wantsText: boolean;
  /** Text that is not all white space. */
  text(): void;
}

export class MalformedXhtml extends Error {}

const [SPACE, BANG, QUOTE, APOSTROPHE, SLASH, LESS, EQUALS, GREATER, QUESTION] = [32, 33, 34, 39, 47, 60, 61, 62, 63];
const AMPERSAND = 38;
const WRITTEN_SPACE = /^(?:[ \t\r\n]|&#0*(?:9|10|13|32);|&#x0*(?:9|a|d|20);)+$/i;
const VOID_ELEMENT = /^(br|hr|img|col|area)$/;
const XML_NAME = /^[\p{L}_][\p{L}\p{N}_:.-]*$/u;

/** Reads XHTML in one pass and builds nothing, because most resources have a narrative and most narratives are sound. */
export class XhtmlScanner {
  /** How far it has read. */
  at = 0;
  private readonly open: string[] = [];
  private hasRoot = false;

  constructor(
    private readonly source: string,
    private readonly handler: XhtmlHandler,
  ) {}

  /** Throws `MalformedXhtml` at the first place that is not well-formed. */
  scan(): void {
    const { source } = this;
    while (this.at < source.length) {
      if (source.charCodeAt(this.at) !== LESS) {
        this.readText();
        continue;
      }
      const next = source.charCodeAt(this.at + 1);
      if (next === SLASH) this.readEndTag();
      else if (next === BANG || next === QUESTION) this.readDeclaration();
      else this.readStartTag();
    }
    if (this.open.length > 0) throw new MalformedXhtml(`${quote(`<${this.open.at(-1)}>`)} is never closed`);
    if (!this.hasRoot) throw new MalformedXhtml('it has no `div` element');
  }

  private readText(): void {
    const found = this.source.indexOf('<', this.at);
    const end = found < 0 ? this.source.length : found;
    if (this.handler.wantsText || this.open.length === 0) this.noteText(end);
    this.at = end;
  }

  private noteText(end: number): void {
    const first = this.skipSpace();
    if (this.at >= end || (first === AMPERSAND && WRITTEN_SPACE.test(this.source.slice(this.at, end)))) return;
    if (this.open.length === 0) throw new MalformedXhtml('there is text outside the `div` element');
    this.handler.text();
  }

  private readStartTag(): void {
    const { source, handler } = this;
    this.at++;
    const tag = this.readName(TAGS, 'a `<` that starts no tag must be written `&lt;`');
    if (this.hasRoot && this.open.length === 0) throw new MalformedXhtml('there is more than one root element');
    this.hasRoot = true;
    handler.open(tag);
    if (source.charCodeAt(this.at) <= SPACE) this.readAttributes();
    if (source.charCodeAt(this.at) === GREATER) {
      const depth = this.open.push(typeof tag === 'string' ? tag : tag.name);
      if (depth > LIMITS.nestingDepth)
        throw new MalformedXhtml(`more than ${LIMITS.nestingDepth} elements are left open inside one another`);
      this.at++;
    } else if (source.charCodeAt(this.at) === SLASH && source.charCodeAt(this.at + 1) === GREATER) {
      handler.close();
      this.at += 2;
    } else {
      throw new MalformedXhtml('a tag does not end in `>`');
    }
  }

  private readAttributes(): void {
    const { source } = this;
    const seen: (Attribute | string)[] = [];
    while (source.charCodeAt(this.at) <= SPACE) {
      const first = this.skipSpace();
      if (first === GREATER || first === SLASH) return;
      const attribute = this.readName(ATTRIBUTES, 'a tag does not end in `>`');
      if (seen.includes(attribute)) throw new MalformedXhtml('an element has the same attribute twice');
      seen.push(attribute);
      const hasEquals = this.skipSpace() === EQUALS;
      this.at++;
      const mark = this.skipSpace();
      const start = this.at + 1;
      const end = mark === QUOTE || mark === APOSTROPHE ? source.indexOf(mark === QUOTE ? '"' : "'", start) : -1;
      if (!hasEquals || end < 0) throw new MalformedXhtml('an attribute needs a value in quotes');
      const nextTag = source.indexOf('<', start);
      if (nextTag >= 0 && nextTag < end) throw new MalformedXhtml('a `<` in an attribute must be written `&lt;`');
      this.at = end + 1;
      this.handler.attribute(attribute, start, end);
    }
  }

  private readEndTag(): void {
    const { source } = this;
    const start = this.at + 2;
    const expected = this.open.pop() ?? '';
    let matched = 0;
    while (matched < expected.length && source.charCodeAt(start + matched) === expected.charCodeAt(matched)) matched++;
    this.at = start + matched;
    if (matched === 0 || matched < expected.length || this.skipSpace() !== GREATER) {
      if (VOID_ELEMENT.test(expected))
        throw new MalformedXhtml(`\`<${expected}>\` must be closed, as in \`<${expected}/>\``);
      const found = quote(/^<\/[^\s<>]*>?/.exec(source.slice(start - 2, start + 40))?.[0]);
      const instead = expected ? `stands where ${quote(`</${expected}>`)} is expected` : 'closes nothing';
      throw new MalformedXhtml(`${found} ${instead}`);
    }
    this.at++;
    this.handler.close();
  }

  private readDeclaration(): void {
    const { source, at } = this;
    if (source.startsWith('<!--', at)) {
      const end = this.endOf('-->', 'a comment');
      if (source.indexOf('--', at + '<!--'.length) < end) throw new MalformedXhtml('a comment cannot hold `--`');
      this.at = end + '-->'.length;
    } else if (source.startsWith('<![CDATA[', at)) {
      const end = this.endOf(']]>', 'a CDATA section');
      this.at += '<![CDATA['.length;
      this.noteText(end);
      this.at = end + ']]>'.length;
    } else if (at === 0 && source.startsWith('<?xml ')) {
      this.at = this.endOf('?>', 'the XML declaration') + '?>'.length;
    } else {
      throw new MalformedXhtml('a document type, entity declaration or processing instruction is not allowed');
    }
  }

  private endOf(closer: string, what: string): number {
    const end = this.source.indexOf(closer, this.at + 4);
    if (end < 0) throw new MalformedXhtml(`${what} is never closed`);
    return end;
  }

  private readName<T>(table: NameTable<T>, otherwise: string): T | string {
    const { source, at: start } = this;
    let state = table.start;
    let at = start;
    for (; at < source.length; at++) {
      const code = source.charCodeAt(at);
      if (code <= GREATER && (code <= SPACE || code >= EQUALS || code === SLASH)) break;
      state = table.next(state, code);
    }
    this.at = at;
    const name = table.valueAt(state) ?? source.slice(start, at);
    if (typeof name === 'string' && !XML_NAME.test(name)) throw new MalformedXhtml(otherwise);
    return name;
  }

  /** Returns the character that it stops at. */
  private skipSpace(): number {
    let code = this.source.charCodeAt(this.at);
    while (code <= SPACE) code = this.source.charCodeAt(++this.at);
    return code;
  }
}

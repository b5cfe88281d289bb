// https://hl7.org/fhir/narrative.html#xhtml
import { XHTML_NAMESPACE } from '../../../formats/xml/namespaces.js';
import type { Rule } from '../../../issues/rule.js';
import { NARRATIVE } from '../../../issues/rules/narrative.js';
import { quote, quoteList } from '../../../issues/wording.js';
import { MalformedXhtml, XhtmlScanner, type XhtmlHandler } from './scanner.js';
import { urlFault } from './urls.js';
import { ACTIVE_ELEMENT, type Attribute, type Tag } from './vocabulary.js';

export interface MarkupFault {
  rule: Rule;
  message: string;
}

const MOST_FAULTS = 20;
const EXCERPT = 30;

/** Judges the markup of one narrative as it is scanned, and notes what the checks on its resource need. */
export class Markup implements XhtmlHandler {
  /** By message, so that a mistake repeated in every row of a table is told once. */
  readonly faults = new Map<string, MarkupFault>();
  readonly anchors = new Set<string>();
  /** The ids that `#id` links and images point at. */
  readonly targets: string[] = [];
  /** The root's `lang` and `xml:lang`. */
  readonly languages: string[] = [];
  /** Some `div` directly inside the root has a language of its own. */
  hasLanguageSections = false;
  isWellFormed = true;
  private hasContent = false;
  private namespace?: string;
  private lastAnchor?: string;
  /** The innermost open element; undefined for one outside the vocabulary, whose content is not judged further. */
  private current?: Tag;
  private readonly outer: (Tag | undefined)[] = [];
  private textualDepth = 0;
  private paragraphDepth = 0;
  private linkDepth = 0;
  private readonly scanner: XhtmlScanner;

  constructor(private readonly source: string) {
    this.scanner = new XhtmlScanner(source, this);
    try {
      this.scanner.scan();
      this.finish();
    } catch (error) {
      if (!(error instanceof MalformedXhtml)) throw error;
      this.isWellFormed = false;
      this.faults.clear();
      this.fault(NARRATIVE.malformed, `The narrative is not well-formed XHTML: ${error.message}.`, true);
    }
  }

  get wantsText(): boolean {
    return !this.hasContent || this.current?.children !== undefined;
  }

  open(tag: Tag | string): void {
    const isRoot = this.outer.length === 0;
    if (isRoot && (typeof tag === 'string' || tag.name !== 'div')) {
      throw new MalformedXhtml(`its root element must be \`div\`, not ${quote(nameOf(tag))}`);
    }
    if (typeof tag === 'string') this.refuseElement(tag);
    else if (!isRoot) this.checkPlace(tag);
    this.outer.push(this.current);
    this.current = typeof tag === 'string' ? undefined : tag;
    this.lastAnchor = undefined;
    this.count(1);
    if (this.current?.name === 'img') this.hasContent = true;
  }

  close(): void {
    this.count(-1);
    this.current = this.outer.pop();
  }

  text(): void {
    this.hasContent = true;
    if (this.current?.children) this.refuseChild(this.current, 'text');
  }

  attribute(attribute: Attribute | string, start: number, end: number): void {
    const tag = this.current;
    if (!tag) return;
    if (typeof attribute === 'string' || (attribute.on && !attribute.on.includes(tag.name))) {
      this.refuseAttribute(nameOf(attribute), tag);
    } else if (attribute.role) {
      this.noteValue(attribute.role, this.source.slice(start, end), tag);
    }
  }

  private count(step: number): void {
    const tag = this.current;
    if (!tag?.isTextual) return;
    this.textualDepth += step;
    if (tag.name === 'p') this.paragraphDepth += step;
    else if (tag.name === 'a') this.linkDepth += step;
  }

  private noteValue(role: NonNullable<Attribute['role']>, value: string, tag: Tag): void {
    const depth = this.outer.length;
    if (role === 'url') {
      const fault = urlFault(value, tag.name === 'img');
      if (fault) this.fault(fault.rule, fault.message);
      else if (value.length > 1 && value.startsWith('#')) this.targets.push(value.slice(1));
    } else if (role === 'target') {
      this.targets.push(value.replace(/^#/, ''));
    } else if (role === 'anchor') {
      if (this.anchors.has(value) && value !== this.lastAnchor) {
        this.fault(NARRATIVE.duplicateId, `The narrative has the id ${quote(value)} more than once. Make each unique.`);
      }
      this.anchors.add((this.lastAnchor = value));
    } else if (role === 'language') {
      if (depth === 1) this.languages.push(value);
      else if (depth === 2 && tag.name === 'div') this.hasLanguageSections = true;
    } else {
      if (depth === 1) this.namespace = value;
      if (value !== XHTML_NAMESPACE) this.refuseNamespace(`is in the namespace ${quote(value)}`);
    }
  }

  private checkPlace(tag: Tag): void {
    const parent = this.current;
    if (parent?.children) {
      if (!parent.children.includes(tag.name)) this.refuseChild(parent, `\`<${tag.name}>\``);
    } else if (parent && tag.parents) {
      const places = quoteList(tag.parents.map((name) => `<${name}>`));
      this.fault(
        NARRATIVE.nesting,
        `In a narrative, \`<${tag.name}>\` belongs in ${places}, not in \`<${parent.name}>\`.`,
        true,
      );
    } else if (this.textualDepth > 0 && this.interruptsText(tag)) {
      const open = [...this.outer, parent];
      const holder = open.findLast((one) =>
        tag.isBlock ? one?.isTextual : one?.name === (tag.name === 'a' ? 'a' : 'p'),
      );
      this.fault(
        NARRATIVE.nesting,
        `In a narrative, \`<${tag.name}>\` cannot be inside \`<${holder?.name}>\`. Close that first.`,
        true,
      );
    }
  }

  private interruptsText(tag: Tag): boolean {
    return tag.isBlock || (tag.endsParagraph && this.paragraphDepth > 0) || (tag.name === 'a' && this.linkDepth > 0);
  }

  private refuseChild(parent: Tag, child: string): void {
    const allowed = parent.children?.length
      ? `only ${quoteList(parent.children.map((name) => `<${name}>`))}`
      : 'nothing';
    this.fault(
      NARRATIVE.nesting,
      `In a narrative, \`<${parent.name}>\` may hold ${allowed}, but here it holds ${child}.`,
      true,
    );
  }

  private refuseElement(name: string): void {
    const element = quote(`<${name}>`);
    if (ACTIVE_ELEMENT.test(name)) {
      this.fault(
        NARRATIVE.activeContent,
        `A narrative may have no active content, such as ${element} (txt-1). Remove it.`,
      );
      return;
    }
    const advice =
      name === name.toLowerCase() ? 'Use `<span>` or `<div>` with a `style`.' : 'XHTML names are in lower case.';
    this.fault(
      NARRATIVE.element,
      `${element} is not among the basic HTML elements that a narrative may use (txt-1). ${advice}`,
    );
  }

  private refuseAttribute(name: string, tag: Tag): void {
    if (name.startsWith('xmlns:')) return;
    const [rule, what] = /^on/i.test(name)
      ? [NARRATIVE.activeContent, 'event handler']
      : [NARRATIVE.attribute, 'attribute'];
    this.fault(
      rule,
      `The ${what} ${quote(name)} is not allowed on \`<${tag.name}>\` in a narrative (txt-1). Remove it.`,
    );
  }

  private refuseNamespace(found: string): void {
    this.fault(NARRATIVE.namespace, `The narrative ${found}. Write \`<div xmlns="${XHTML_NAMESPACE}">\`.`);
  }

  private finish(): void {
    if (this.namespace === undefined) this.refuseNamespace('has no namespace');
    if (this.hasContent) return;
    this.fault(NARRATIVE.empty, 'The narrative has no text and no image (txt-2). Say something, or leave out `text`.');
  }

  /** A narrative is one value to an editor, so a fault that is hard to find quotes the text around it. */
  private fault(rule: Rule, message: string, showPlace = false): void {
    // Warnings stop sooner, so that there is always room for an error.
    const room = rule.severity === 'error' ? MOST_FAULTS : MOST_FAULTS / 2;
    if (this.faults.has(message) || this.faults.size >= room) return;
    const { at } = this.scanner;
    const excerpt = this.source
      .slice(Math.max(0, at - EXCERPT), at + EXCERPT)
      .replace(/\s+/g, ' ')
      .trim();
    this.faults.set(message, {
      rule,
      message: showPlace && excerpt ? `${message} See near ${quote(excerpt)}.` : message,
    });
  }
}

function nameOf(named: { name: string } | string): string {
  return typeof named === 'string' ? named : named.name;
}

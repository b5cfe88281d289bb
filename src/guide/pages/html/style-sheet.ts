// A page's own `<style>`, cut down to what can only change the look of the author's own text.
import { CssSyntaxError, parse, type Container, type Declaration, type Rule } from 'postcss';
import { STYLE_PROPERTIES, STYLE_VALUE } from '../../text/sanitize.js';

export interface StyleSheet {
  /** It has no `<`, so it is safe inside a `<style>` element. */
  css: string;
  /** The properties, selectors and at-rules that were left out. */
  leftOut: string[];
}

/** The element in which the site puts an author's HTML. */
const CONTENT = '.publisher';

/** Nothing here can move an element out of the flow of the text, or load a file. */
const PROPERTIES = new Set([
  ...STYLE_PROPERTIES,
  ...`display min-width min-height max-height overflow overflow-x overflow-y box-sizing font font-variant line-height
  letter-spacing text-decoration-color text-decoration-style
  text-transform text-indent text-overflow text-anchor word-wrap word-break overflow-wrap hyphens
  list-style list-style-position table-layout border-spacing caption-side empty-cells columns column-count column-gap gap
  row-gap flex flex-direction flex-wrap flex-grow flex-shrink flex-basis align-items justify-content cursor content
  counter-reset counter-increment grid-template-columns`.split(/\s+/),
]);
const BORDER_PART = /^border(-(top|right|bottom|left)){1,2}-(color|style|width|radius)$/;
const SELECTOR = /^[\p{L}\p{N}\s_.#:*>+~[\]=^$|"'(),%/-]+$/u;
const QUOTED = /"[^"\\<\n]*"|'[^'\\<\n]*'/g;
const HARMLESS_FUNCTION = /\b(var|counters?|repeat|minmax)\([\w\s,.%-]*\)/g;
const PSEUDO_ELEMENT = /::[\w-]+$|:(before|after|first-line|first-letter)$/i;
const PLAIN_COLOUR = /^(#\w+|(rgb|hsl)a?\([^()]*\)|(?!none|transparent|inherit|initial|unset|currentcolor)[a-z]+)$/i;

/** `canHide` is false for a page whose scripts or controls were removed, which could never show hidden text again. */
export function scopedStyleSheet(text: string, canHide: boolean): StyleSheet {
  const leftOut: string[] = [];
  try {
    const root = parse(text.replace(/<!--|-->|<!\[CDATA\[|\]\]>/g, ''), { map: false });
    return { css: rulesIn(root, canHide, leftOut), leftOut };
  } catch (error) {
    if (!(error instanceof CssSyntaxError)) throw error;
    return { css: '', leftOut: [`everything (line ${error.line} of the style sheet: ${error.reason})`] };
  }
}

function rulesIn({ nodes = [] }: Container, canHide: boolean, leftOut: string[]): string {
  const written = nodes.map((node) => {
    if (node.type === 'rule') return ruleText(node, canHide, leftOut);
    if (
      node.type === 'atrule' &&
      node.name === 'media' &&
      /^[\w\s(),:.-]+$/.test(node.params) &&
      isBalanced(node.params)
    )
      return `@media ${node.params}{${rulesIn(node, canHide, leftOut)}}`;
    if (node.type !== 'comment') leftOut.push(node.type === 'atrule' ? `@${node.name}` : node.prop);
    return '';
  });
  return written.join('');
}

function ruleText(rule: Rule, canHide: boolean, leftOut: string[]): string {
  const selectors = rule.selectors.flatMap((selector) => scoped(selector) ?? (leftOut.push(selector), []));
  const canHideThis = canHide && !selectors.includes(CONTENT);
  const declarations = rule.nodes.flatMap((node) => {
    if (node.type === 'decl' && isAllowed(node, canHideThis)) return [node];
    if (node.type !== 'comment') leftOut.push(node.type === 'decl' ? node.prop : 'nested rules');
    return [];
  });
  const block = (prefix: string, parts: string[]): string =>
    parts.length > 0 && selectors.length > 0
      ? `${selectors.map((each) => prefix + each).join()}{${parts.join(';')}}`
      : '';
  const declared = ({ prop, value, important }: Declaration, shown = value): string =>
    `${prop}:${shown}${important ? '!important' : ''}`;
  // Authors choose colours for a white page. The dark theme inverts their lightness, except in drawings, which stay white.
  const colours = declarations.filter(
    ({ prop, value }) =>
      /^(color|background(-color)?)$/i.test(prop) && PLAIN_COLOUR.test(value) && !/\bsvg\b/.test(rule.selector),
  );
  const inverted = colours.map((each) => declared(each, `oklch(from ${each.value} calc(1.25 - l) c h)`));
  return (
    block(
      '',
      declarations.map((each) => declared(each)),
    ) + block('[data-theme=dark] ', inverted)
  );
}

/** Inside `:is()`, a selector can match only descendants of the content, whatever combinators it has. */
function scoped(selector: string): string | undefined {
  if (!SELECTOR.test(selector) || !isBalanced(selector)) return undefined;
  if (/^(html|body|:root)$/i.test(selector)) return CONTENT;
  const [pseudoElement = ''] = PSEUDO_ELEMENT.exec(selector) ?? [];
  const subject = selector.slice(0, selector.length - pseudoElement.length).replace(/(^|[\s>+~])$/, '$1*');
  return `${CONTENT} :is(${subject})${pseudoElement}`;
}

function isAllowed({ prop, value }: Declaration, canHide: boolean): boolean {
  const name = prop.toLowerCase();
  if (!PROPERTIES.has(name) && !BORDER_PART.test(name) && !/^--[\w-]+$/.test(name)) return false;
  if (name === 'display' && /none/i.test(value) && !canHide) return false;
  return isBalanced(value) && STYLE_VALUE.test(value.replace(QUOTED, 'text').replace(HARMLESS_FUNCTION, 'value'));
}

/** Whether every quotation mark, bracket and parenthesis is closed, so that the text cannot reach beyond its place. */
function isBalanced(text: string): boolean {
  const innermost = /\([^()[\]"']*\)|\[[^()[\]"']*\]/g;
  let rest = text.replace(QUOTED, '');
  while (rest !== (rest = rest.replace(innermost, '')));
  return !/[()[\]"']/.test(rest);
}

// SVG in an author's page. An SVG file is safe as an image, but an image's links are dead, and inline SVG must be sanitised.
import { posix } from 'node:path';
import { Element } from 'domhandler';
import { DomUtils, parseDocument } from 'htmlparser2';
import { DRAWING_LINK, escapeHtml, SVG_TAGS } from '../../text/sanitize.js';

const SHAPES = new Set('path rect circle ellipse line polyline polygon text image'.split(' '));
const GEOMETRY = 'x y x1 y1 x2 y2 cx cy r rx ry width height d points transform font-size text-anchor'.split(' ');

/** Whether the sanitiser would change how an SVG file looks, as it does with the HTML labels that draw.io writes. */
export function losesDetailInline(svg: string): boolean {
  const kept = new Set([...SVG_TAGS, 'a', 'switch', 'metadata']);
  return (
    [...svg.matchAll(/<([a-z]+)[\s/>]/gi)].some(([, name = '']) => !kept.has(name.toLowerCase())) &&
    /^\s*(<[?!][^>]*>\s*)*<svg\b/.test(svg)
  );
}

/**
 * An SVG file shown as the image at `src`, which keeps its look exactly. If it has links, an inline SVG holds the image
 * and a transparent copy of each link's shapes above it. The result is one line, and is yet to be sanitised.
 */
export function drawingWithLinks(svg: string, src: string, label = ''): string {
  const root = DomUtils.findOne(({ name }) => name === 'svg', parseDocument(svg, { xmlMode: true }).children);
  const title = escapeHtml(
    label || textOf(root?.children.find((child) => isNamed(child, 'title')) as Element | undefined),
  );
  const folder = src.startsWith('data:') ? '.' : posix.dirname(src);
  const links = root
    ? childrenShown(root)
        .map((child) => linksIn(child, folder))
        .join('')
    : '';
  const { viewBox = `0 0 ${pixels(root?.attribs.width)} ${pixels(root?.attribs.height)}`, width } = root?.attribs ?? {};
  const box = viewBox
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  if (links === '') return `<img src="${escapeHtml(src)}" alt="${title}"/>`;
  const [x, y, boxWidth, boxHeight] = box.length === 4 && box.every(Number.isFinite) ? box : DEFAULT_BOX;
  return [
    `<svg viewBox="${x} ${y} ${boxWidth} ${boxHeight}" width="${pixels(width) || boxWidth}" style="max-width:100%;height:auto">`,
    title && `<title>${title}</title>`,
    `<image href="${escapeHtml(src)}" x="${x}" y="${y}" width="${boxWidth}" height="${boxHeight}"/>`,
    `<g fill="transparent">${links}</g></svg>`,
  ].join('');
}

/** The size that browsers give to an SVG that states none. */
const DEFAULT_BOX = [0, 0, 300, 150];

/**
 * Readies an `<svg>` that is written in a page for the sanitiser, and returns the addresses of its links and images.
 */
export function prepareInlineDrawing(drawing: Element): string[] {
  for (const choice of DomUtils.getElementsByTagName('switch', drawing)) {
    choice.children = childrenShown(choice);
    choice.name = 'g';
  }
  for (const label of DomUtils.findAll((each) => isNamed(each, 'foreignobject'), drawing.children))
    DomUtils.removeElement(label);
  return DomUtils.findAll(({ name }) => name === 'a' || name === 'image', drawing.children).flatMap((linked) => {
    const href = hrefOf(linked)?.trim();
    if (href !== undefined) linked.attribs.href = href;
    if (linked.name === 'a') linked.attribs.class = DRAWING_LINK;
    return href ?? [];
  });
}

/** The links in an element with the groups around them, whose transforms place them. */
function linksIn(element: Element, folder: string): string {
  // draw.io puts a link in an HTML label, whose place is known only from the plain text that it offers instead.
  const label =
    element.name === 'switch' ? element.children.find((child) => isNamed(child, 'foreignobject')) : undefined;
  const link = element.name === 'a' ? element : label && DomUtils.findOne(({ name }) => name === 'a', [label]);
  const href = link && hrefOf(link)?.trim();
  if (!link || !href)
    return group(
      element,
      childrenShown(element)
        .map((child) => linksIn(child, folder))
        .join(''),
    );
  const target = folder === '.' || /^([a-z][\w+.-]*:|[/#{])/i.test(href) ? href : posix.join(folder, href);
  const name = textOf(DomUtils.findOne((each) => isNamed(each, 'foreignobject'), link.children) ?? link) || target;
  return `<a href="${escapeHtml(target)}" aria-label="${escapeHtml(name)}">${shapesIn(element)}</a>`;
}

function shapesIn(element: Element): string {
  if (!SHAPES.has(element.name)) return group(element, childrenShown(element).map(shapesIn).join(''));
  const name = element.name === 'image' ? 'rect' : element.name;
  return `<${name}${attributes(element, GEOMETRY)}>${name === 'text' ? escapeHtml(textOf(element)) : ''}</${name}>`;
}

function group(element: Element, content: string): string {
  const placing = attributes(element, ['transform', 'font-size', 'text-anchor']);
  return content && placing ? `<g${placing}>${content}</g>` : content;
}

/** A `switch` shows only its first usable child, and definitions are not shown where they stand. */
function childrenShown({ name, children }: Element): Element[] {
  const usable = children
    .filter((child) => child instanceof Element)
    .filter((child) => !/^(foreignobject|defs)$/i.test(child.name));
  return name === 'switch' ? usable.slice(0, 1) : usable;
}

function attributes({ attribs }: Element, names: readonly string[]): string {
  const stated = names.filter((name) => name in attribs);
  return stated.map((name) => ` ${name}="${escapeHtml(String(attribs[name]).replace(/\s+/g, ' '))}"`).join('');
}

function isNamed(node: unknown, name: string): boolean {
  return node instanceof Element && node.name.toLowerCase() === name;
}

function hrefOf({ attribs }: Element): string | undefined {
  return attribs.href ?? attribs['xlink:href'];
}

function textOf(element: Element | undefined): string {
  return element ? DomUtils.textContent(element).replace(/\s+/g, ' ').trim() : '';
}

/** A length in pixels, or NaN if it is relative. */
function pixels(length = ''): number {
  const [, number, unit = 'px'] = /^([\d.]+)\s*(px|pt|mm|cm|in)?$/.exec(length.trim()) ?? [];
  return Number(number) * ({ pt: 96 / 72, mm: 96 / 25.4, cm: 96 / 2.54, in: 96 }[unit] ?? 1);
}

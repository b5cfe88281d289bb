import type { Heading } from '../../guide/model.js';
import { unescapeHtml } from '../html.js';

const HEADING = /<h([23])(\s[^<>]*)>(.*?)<\/h\1>/gs;
const MOST_WITH_SUBHEADINGS = 40;

export interface Outlined {
  /** With a link on each listed heading. */
  body: string;
  headings: Heading[];
}

/** Reads "On this page" from the rendered page, so that it is right whoever wrote the headings. */
export function outline(rendered: string): Outlined {
  const headings: Heading[] = [];
  // Far quicker than the pattern on a page of source, which may be megabytes long.
  if (!rendered.includes('<h2') && !rendered.includes('<h3')) return { body: rendered, headings };
  const body = rendered.replace(HEADING, (whole, depth: string, attributes: string, content: string, at: number) => {
    const id = /\sid="([^"]+)"/.exec(attributes)?.[1];
    const text = unescapeHtml(content.replace(/<[^>]*>/g, '')).trim();
    if (id === undefined || text === '' || attributes.includes('data-unlisted')) return whole;
    headings.push({ depth: Number(depth), slug: unescapeHtml(id), text });
    // A link may not stand inside the control that unfolds a section.
    if (rendered.startsWith('</summary>', at + whole.length)) return whole;
    const link = `<a class="heading-link" href="#${id}" aria-hidden="true" tabindex="-1"></a>`;
    return `<h${depth}${attributes}>${content}${link}</h${depth}>`;
  });
  return { body, headings: headings.filter(({ depth }) => depth === 2 || headings.length <= MOST_WITH_SUBHEADINGS) };
}

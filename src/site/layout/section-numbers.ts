// Numbers an author's page and its headings as the IG Publisher does: page 2 has the sections 2.1, 2.1.1 and so on.
import type { Guide } from '../../guide/model.js';
import type { PageContext } from '../pages/page.js';
import { pageTree, type ContentsEntry } from '../pages/resources/overview/contents.js';
import { pageHref } from './navigation.js';

const HEADING = /<h([2-6])(\s[^<>]*)?>(.*?)(?=<\/h\1>)/gs;
/** The IG Publisher's class for a heading that has no number. */
const UNNUMBERED = /\sclass="[^"]*\bno-number\b/;
const OWN_NUMBER = /^(<[^>]*>|\s)*\d+(\.\d+)*[.)]?\s/;

const pageNumbers = new WeakMap<Guide, Map<string, string>>();

/** The number that the table of contents gives this page. Undefined if the page is not to be numbered. */
export function pageNumber({ page, project }: PageContext): string | undefined {
  if (page.kind !== 'authored') return undefined;
  const { guide } = page;
  // Guides in MDX were not written for the IG Publisher, and their authors do not expect its numbers.
  const { numberSections = guide.pages.every(({ body }) => body.kind === 'html') } = project.settings;
  if (!numberSections) return undefined;
  const flatten = (entries: ContentsEntry[]): [string, string][] =>
    entries.flatMap(({ href, number, children }) => [[href, number], ...flatten(children)]);
  const numbers = pageNumbers.get(guide) ?? new Map(flatten(pageTree(guide)));
  pageNumbers.set(guide, numbers);
  return numbers.get(pageHref(page.page));
}

/** Numbers headings by their nesting, whichever level they start at. Those that their author has numbered are left. */
export function withSectionNumbers(body: string, page: string): string {
  const headings = [...body.matchAll(HEADING)].filter(([, , attributes = '']) => !UNNUMBERED.test(attributes));
  if (headings.filter(([, , , text = '']) => OWN_NUMBER.test(text)).length * 2 > headings.length) return body;
  const open: { level: number; count: number }[] = [];
  return body.replace(HEADING, (whole, digit: string, attributes = '', text: string) => {
    if (UNNUMBERED.test(attributes)) return whole;
    const level = Number(digit);
    const sibling = open.findIndex((each) => each.level >= level);
    const count = (open[sibling]?.count ?? 0) + 1;
    open.splice(sibling < 0 ? open.length : sibling, Infinity, { level, count });
    const number = [page, ...open.map((each) => each.count)].join('.');
    return `<h${digit}${attributes}><span class="section-number" data-pagefind-ignore>${number}</span> ${text}`;
  });
}

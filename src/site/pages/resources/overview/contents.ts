import type { Guide } from '../../../../guide/model.js';
import { pageHref } from '../../../layout/navigation.js';

export interface ContentsEntry {
  /** The page's number in the outline, such as `2.1`. */
  number: string;
  title: string;
  href: string;
  children: ContentsEntry[];
}

/** The guide's pages as a numbered tree. A guide without an index page is given one, which comes first. */
export function pageTree({ pages, metadata }: Guide): ContentsEntry[] {
  const hasHome = pages.some(({ slug }) => slug === 'index');
  const listed = hasHome ? pages : [{ slug: 'index', title: metadata.title, depth: 0 }, ...pages];
  const top: ContentsEntry[] = [];
  const open: { entry: ContentsEntry; depth: number }[] = [];
  for (const page of listed) {
    while ((open.at(-1)?.depth ?? -1) >= page.depth) open.pop();
    const parent = open.at(-1)?.entry;
    const siblings = parent?.children ?? top;
    const number = [parent?.number, siblings.length + 1].filter(Boolean).join('.');
    const entry = { number, title: page.title, href: pageHref(page), children: [] };
    siblings.push(entry);
    open.push({ entry, depth: page.depth });
  }
  return top;
}

import { FULL_IG } from '../../../guide/addresses/downloads.js';
import type { Guide, MenuItem } from '../../../guide/model.js';
import { pageSource } from './page-source.js';

/** In artifacts. The archive adds about a fifth to a site, which matters only for a larger guide. */
const ALWAYS_UP_TO = 200;

/** A small guide always has full-ig.zip, and a large one has it if it links to it. */
export function offersFullIg({ artifacts, pages, menu }: Guide): boolean {
  if (artifacts.length <= ALWAYS_UP_TO) return true;
  const hrefs = (items: MenuItem[]): string[] => items.flatMap(({ href = '', children }) => [href, ...hrefs(children)]);
  const texts = [
    ...hrefs(menu),
    ...pages.map(pageSource),
    ...artifacts.map(({ intro, notes, description }) => `${intro}${notes}${description}`),
  ];
  return texts.some((text) => text.includes(FULL_IG));
}

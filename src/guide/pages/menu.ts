import type { Element } from 'domhandler';
import { DomUtils, parseDocument } from 'htmlparser2';
import type { MenuItem } from '../model.js';
import { safeHref, type LinkResolver } from '../text/sanitize.js';

/** The IG Publisher's `menu.xml`: nested lists of links. */
export function menuFromHtml(html: string): MenuItem[] {
  const list = DomUtils.findOne(
    ({ name }) => name === 'ul',
    parseDocument(html, { recognizeSelfClosing: true }).children,
  );
  return list ? itemsOf(list) : [];
}

function itemsOf(list: Element): MenuItem[] {
  return DomUtils.getElementsByTagName('li', list.children, false).flatMap((item) => {
    const inner = DomUtils.findOne(({ name }) => name === 'ul', item.children);
    if (inner) DomUtils.removeElement(inner);
    const href = DomUtils.findOne(({ name }) => name === 'a', item.children)?.attribs.href;
    const title = DomUtils.textContent(item).replace(/\s+/g, ' ').trim();
    return title ? [{ title, href: href === '#' ? undefined : href, children: inner ? itemsOf(inner) : [] }] : [];
  });
}

export function menuLinks(menu: readonly MenuItem[]): string[] {
  return menu.flatMap(({ href, children }) => [...(href ? [href] : []), ...menuLinks(children)]);
}

/** An item that leads nowhere is left out, unless it has children. */
export function resolveMenu(menu: readonly MenuItem[], resolve: LinkResolver): MenuItem[] {
  return menu
    .map(({ title, href, children }) => ({
      title,
      href: href && safeHref(href) && resolve(href),
      children: resolveMenu(children, resolve),
    }))
    .filter(({ href, children }) => href || children.length > 0);
}

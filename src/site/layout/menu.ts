import { html, type Markup } from '../html.js';
import type { MenuEntry } from './navigation.js';

/** Drop-downs are `details`, which open without JavaScript. Deeper levels are listed within them. */
export function menuItems(entries: MenuEntry[]): Markup {
  return html`${entries.map((entry) => {
    const { title, href, current, children } = entry;
    if (children.length === 0) return html`<li>${link(entry)}</li>`;
    const own = href !== undefined && children.every((child) => child.href !== href);
    const items = nested(own ? [{ title, href, children: [] }, ...children] : children);
    return html`<li><details name="menu"><summary${current && html` class="current"`}>${title}</summary>${items}</details></li>`;
  })}`;
}

function nested(entries: MenuEntry[]): Markup {
  return html`<ul>
    ${entries.map((entry) => html`<li>${link(entry)}${entry.children.length > 0 && nested(entry.children)}</li>`)}
  </ul>`;
}

function link({ title, href, current }: MenuEntry): Markup {
  if (href === undefined) return html`<span>${title}</span>`;
  return html`<a href="${href}" ${current && html` aria-current="true"`}>${title}</a>`;
}

import type { Artifact, ArtifactGroup, Guide, Page } from '../../guide/model.js';
import { siteLabels } from '../../i18n/labels.js';
import { html, joined, trusted, type Content, type Markup } from '../html.js';
import type { SitePage } from '../pages/page.js';
import { ancestorsOf, groupTitle, pageHref, positionOf, type Position } from './navigation.js';
import { shortTitles, WORD_START } from './short-titles.js';

// The sidebar is on every page, so it is bounded: otherwise a site would grow with the square of its guide.
const SMALL_GUIDE = 80;
const MOST_IN_A_LIST = 24;

export interface Sidebar {
  pages: Markup;
  groups: Markup;
}

interface Entry {
  title: Content;
  href: string;
}

const groupEntries = new WeakMap<ArtifactGroup, Entry[]>();

export function sidebarOf(page: SitePage, guide: Guide): Sidebar {
  const position = page.kind === 'artifact' ? positionOf(page.artifact, guide) : undefined;
  return {
    pages: pageList(page, guide),
    groups: html`${guide.groups.map((group, index) => groupItem(guide, group, index + 1, position))}`,
  };
}

function item(title: Content, href: string, current = false, depth = 0): Markup {
  const indent = depth > 0 && html` class="depth-${Math.min(depth, 3)}"`;
  return html`<li${indent}><a href="${href}"${current && html` aria-current="page"`}>${title}</a></li>`;
}

/** The top-level pages, and the branch that leads to the current one. */
function pageList(page: SitePage, guide: Guide): Markup {
  const t = siteLabels(guide.metadata.language);
  const current = page.kind === 'authored' ? page.page : undefined;
  const open = new Set(current && [...ancestorsOf(current, guide.pages), current]);
  const isHome = ({ slug }: Page): boolean => slug === 'index';
  const parents: Page[] = [];
  const shown = guide.pages.flatMap((each) => {
    while ((parents.at(-1)?.depth ?? -1) >= each.depth) parents.pop();
    const above = parents.filter((parent) => !isHome(parent));
    parents.push(each);
    const visible = guide.pages.length <= MOST_IN_A_LIST || above.every((parent) => open.has(parent));
    return visible && !isHome(each) ? [{ each, depth: above.length }] : [];
  });
  const listed = around(
    shown,
    shown.findIndex(({ each }) => each === current),
  );
  return html`${[
    item(t.home, 'index.html', page.path === `${guide.path}index`),
    listed.map(({ each, depth }) => item(each.title, pageHref(each), each === current, depth)),
    listed.length < shown.length && more(t.showAll(guide.pages.length), 'toc.html'),
  ]}`;
}

function groupItem(guide: Guide, group: ArtifactGroup, number: number, position: Position | undefined): Markup {
  const { language } = guide.metadata;
  const { artifacts } = group;
  const href = `artifacts.html#${number}`;
  const heading = html`<span>${groupTitle(group, language)}</span><small>${artifacts.length}</small>`;
  const index = position?.group === group ? position.index : -1;
  if (index < 0 && guide.artifacts.length > SMALL_GUIDE)
    return html`<li><a class="group" href="${href}">${heading}</a></li>`;
  const entries = entriesOf(group);
  const listed = around(entries, index);
  const items = [
    listed.map((entry) => item(entry.title, entry.href, entry === entries[index])),
    listed.length < artifacts.length && more(siteLabels(language).showAll(artifacts.length), href),
  ];
  return html`<li><details${index >= 0 && ' open'}><summary class="group">${heading}</summary><ul>${items}</ul></details></li>`;
}

function entriesOf(group: ArtifactGroup): Entry[] {
  const { artifacts } = group;
  const made =
    groupEntries.get(group) ??
    shortTitles(artifacts.map(({ title }) => title)).map((title, index) => ({
      // A computable name has no space to wrap at.
      title: title.includes(' ') ? title : joined(title.split(WORD_START), trusted('<wbr>')),
      href: pageHref(artifacts[index] as Artifact),
    }));
  groupEntries.set(group, made);
  return made;
}

function more(title: string, href: string): Markup {
  return html`<li><a class="more" href="${href}">${title}</a></li>`;
}

/** At most `MOST_IN_A_LIST` items, centred on the one at `index`. */
function around<Item>(items: Item[], index: number): Item[] {
  const start = Math.max(0, Math.min(index - MOST_IN_A_LIST / 2, items.length - MOST_IN_A_LIST));
  return items.slice(start, start + MOST_IN_A_LIST);
}

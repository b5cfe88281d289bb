import type { Artifact, ArtifactGroup, Guide, MenuItem, Page } from '../../guide/model.js';
import { siteLabels } from '../../i18n/labels.js';
import { guidePrefix, isAbsoluteUrl, type PageContext } from '../pages/page.js';
import { encodePath } from './assets.js';

export interface NavLink {
  title: string;
  href?: string;
  current?: boolean;
}

export interface MenuEntry extends NavLink {
  children: MenuEntry[];
}

/** Where an artifact is in the artifact index. */
export interface Position {
  group: ArtifactGroup;
  /** From 1, as in the anchors of the artifact index. */
  groupNumber: number;
  index: number;
}

const positions = new WeakMap<Guide, Map<Artifact, Position>>();

export function groupTitle({ heading }: ArtifactGroup, language: string): string {
  return 'kind' in heading ? siteLabels(language).groups[heading.kind] : heading.name;
}

export function positionOf(artifact: Artifact, guide: Guide): Position | undefined {
  let known = positions.get(guide);
  if (!known) {
    known = new Map(
      guide.groups.flatMap((group, groupIndex) =>
        group.artifacts.map((member, index) => [member, { group, groupNumber: groupIndex + 1, index }] as const),
      ),
    );
    positions.set(guide, known);
  }
  return known.get(artifact);
}

export function pageHref({ slug }: { slug: string }): string {
  return `${encodePath(slug)}.html`;
}

/** The author's menu, or the usual one. */
export function menuOf(context: PageContext): MenuEntry[] {
  const { guide, page, language } = context;
  if (!guide) return [];
  const t = siteLabels(language);
  const usual: MenuItem[] = [
    { title: t.home, href: 'index.html', children: [] },
    { title: t.artifacts, href: 'artifacts.html', children: [] },
    { title: t.contents, href: 'toc.html', children: [] },
    { title: t.qaReport, href: 'qa.html', children: [] },
  ];
  const prefix = guidePrefix(context, guide);
  const here = page.kind === 'artifact' ? 'artifacts.html' : `${page.path.slice(guide.path.length)}.html`;
  let marked = false;
  const entry = ({ title, href, children }: MenuItem): MenuEntry => {
    const current = !marked && href?.replace(/#.*/, '') === here && children.length === 0;
    marked ||= current;
    const below = children.map(entry);
    return {
      title,
      href: href === undefined || isAbsoluteUrl(href) ? href : prefix + href,
      current: current || below.some((child) => child.current),
      children: below,
    };
  };
  const added = settingLinks(context, 'header').map((link) => ({ ...link, children: [] }));
  return [...(guide.menu.length > 0 ? guide.menu : usual).map(entry), ...added];
}

/** The links that igloo.yaml adds to every page. */
export function settingLinks({ project, root }: PageContext, where: 'header' | 'footer'): NavLink[] {
  const links = project.settings.links?.[where] ?? [];
  return links.map(({ title, url }) => ({ title, href: isAbsoluteUrl(url) ? url : root + url }));
}

/** The pages above this one, from the top. */
export function breadcrumbsOf({ guide, page, language }: PageContext): NavLink[] {
  if (!guide || page.kind === 'notFound' || page.path === `${guide.path}index`) return [];
  const t = siteLabels(language);
  const trail: NavLink[] = [{ title: t.home, href: 'index.html' }];
  if (page.kind === 'authored') {
    const above = ancestorsOf(page.page, guide.pages).filter(({ slug }) => slug !== 'index');
    trail.push(...above.map((ancestor) => ({ title: ancestor.title, href: pageHref(ancestor) })));
  } else if (page.kind === 'artifact') {
    const position = positionOf(page.artifact, guide);
    trail.push({ title: t.artifacts, href: 'artifacts.html' });
    if (position)
      trail.push({ title: groupTitle(position.group, language), href: `artifacts.html#${position.groupNumber}` });
  }
  return trail;
}

export function ancestorsOf(page: Page, pages: Page[]): Page[] {
  const ancestors: Page[] = [];
  for (const earlier of pages.slice(0, pages.indexOf(page)).reverse()) {
    if (earlier.depth < (ancestors[0] ?? page).depth) ancestors.unshift(earlier);
  }
  return ancestors;
}

import type { Page, Project } from '../../../guide/model.js';
import { pageSource } from './page-source.js';

const known = new WeakMap<Project, boolean>();

/** Mermaid is several megabytes, so only a site that draws a diagram gets it. */
export function hasDiagrams(project: Project): boolean {
  const found = known.get(project) ?? findDiagram(project);
  known.set(project, found);
  return found;
}

function findDiagram({ home, guides }: Project): boolean {
  const pages = [...(home ? [home] : []), ...guides.flatMap((guide) => guide.pages)];
  const artifacts = guides.flatMap((guide) => guide.artifacts);
  return pages.some(inPage) || artifacts.some(({ intro, notes }) => /mermaid/.test(`${intro}${notes}`));
}

function inPage(page: Page): boolean {
  return page.body.kind === 'html' ? page.body.hasDiagrams : /mermaid/i.test(pageSource(page));
}

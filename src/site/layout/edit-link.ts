import { posix } from 'node:path';
import type { PageContext } from '../pages/page.js';
import { encodePath } from './assets.js';

/** Where the page's source can be edited, if igloo.yaml names the repository and the page has a source. */
export function editLink({ project, page }: PageContext): string | undefined {
  const { repository, branch = 'main', folder = '' } = project.settings;
  const source = 'artifact' in page ? page.artifact.source : 'page' in page ? page.page?.source : undefined;
  if (!repository || !source) return undefined;
  const base = repository.replace(/(\.git)?\/*$/, '');
  const action = new URL(base).hostname.includes('gitlab') ? '-/edit' : 'edit';
  return `${base}/${action}/${encodePath(posix.join(branch, folder, source.file))}`;
}

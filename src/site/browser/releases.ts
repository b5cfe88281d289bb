// The version switcher, and the notice on a page that is not of the latest release. Both come from the site's list of
// releases, because the files of a release never change once it is published.
import { listedReleases, PREVIEW_FOLDER, releasesRoot } from '../../playground/releases.js';
import { all, onClick, siteUrl } from './dom.js';

export async function setUpReleases(): Promise<void> {
  const [switcher] = all('.versions');
  const root = releasesRoot();
  if (!switcher || !root) return;
  switcher.querySelector('a')?.setAttribute('href', new URL('history.html', root).href);
  onClick('a[data-home]', (link, event) => void openVersion(link as HTMLAnchorElement, event));

  const releases = await listedReleases();
  const items = releases.map(({ name, url, isLatest, isOpen }) => {
    const title = name === PREVIEW_FOLDER ? switcher.dataset.preview : name;
    const link = linkToThisPage(url, isLatest ? `${title} (${switcher.dataset.latest})` : `${title}`);
    if (isOpen) link.ariaCurrent = 'true';
    const item = document.createElement('li');
    item.append(link);
    return item;
  });
  switcher.querySelector('ul')?.prepend(...items);

  const latest = releases.find(({ isLatest }) => isLatest);
  const [notice] = all('[data-release-notice]');
  if (!notice || !latest || latest.isOpen) return;
  notice.append(' ', linkToThisPage(root.href, notice.dataset.releaseNotice?.replace('#', latest.name) ?? ''));
  notice.hidden = false;
}

function linkToThisPage(folder: string, text: string): HTMLAnchorElement {
  const link = document.createElement('a');
  const isLost = document.querySelector('.not-found') !== null;
  const page = isLost ? '' : location.pathname.slice(new URL(siteUrl('./')).pathname.length);
  link.dataset.home = `${folder}index.html`;
  link.href = page ? folder + page : link.dataset.home;
  link.textContent = text;
  return link;
}

/** Opens the same place in another version, or that version's home page if it has no such page. */
async function openVersion(link: HTMLAnchorElement, event: MouseEvent): Promise<void> {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const response = await fetch(link.href, { method: 'HEAD' }).catch(() => undefined);
  const isMissing = response?.status === 404 || response?.status === 403;
  location.href = isMissing ? (link.dataset.home ?? '') : link.href + location.search + location.hash;
}

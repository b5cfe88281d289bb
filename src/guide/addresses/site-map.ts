// The files and anchors that the site will have, known before it is written, so that no dead link gets into it.
import { posix } from 'node:path';
import { percentDecode } from '../../fhir/percent-decode.js';
import { FULL_IG, guideDownloads, profileDownloads, resourceDownloads } from './downloads.js';
import { guidePageAnchors, pageAnchors, sameAnchor } from './anchors.js';
import type { Guide, Project } from '../model.js';
import { guidePages } from './site-pages.js';
import { specificationLink } from './specification.js';

/** The guide that something is rendered for, and the site that the guide is in. */
export interface Scope {
  guide: Guide;
  project: Project;
}

/** Like `Scope`, but without a guide for the site's home page, which is in none. */
export type PageScope = Pick<Scope, 'project'> & Partial<Scope>;

export interface LinkVerdict {
  /** The address to use, which may differ from the written one. Undefined if the link must be removed. */
  href?: string;
  fault?: 'file' | 'anchor';
}

/** A file's anchors, worked out when first asked for. Undefined where any anchor may exist. */
type Anchors = (() => ReadonlySet<string>) | undefined;

const siteMaps = new WeakMap<Project, Map<string, Anchors>>();

/** `from` is the slug of the page that the link is on, if it has one. */
export function checkLink(href: string, { guide, project }: PageScope, from?: string): LinkVerdict {
  if (/^([a-z][a-z0-9+.-]*:|\/\/)/i.test(href)) return { href };
  const [, address = '', query = '', anchor = ''] = /^([^?#]*)(\?[^#]*)?(?:#(.*))?$/s.exec(href) ?? [];
  if (address === '' && from === undefined) return { href };
  const folder = `/${guide?.path ?? ''}`;
  const written = address === '' ? `${from}.html` : decodeHref(address);
  // The path is joined below `/site`, so that one that climbs out of the site with `..` matches no file.
  const path = posix.join('/site', written.startsWith('/') ? '' : folder, written.replace(/(^|\/)(\.\.?)$/, '$1$2/'));
  const file = path.replace(/\/$/, '/index.html').replace(/^\/site\//, '');
  const files = siteMap(project);
  if (!files.has(file)) {
    // Turtle has no page of its own, so a link to one leads to the file.
    const turtle = address.replace(/(\.profile)?\.ttl\.html$/, '.ttl');
    if (turtle !== address) return checkLink(turtle, { guide, project }, from);
    const download = guide && sameDownload(written, guide);
    return download && files.has(guide.path + download)
      ? { href: encodeURI(download) + href.slice(address.length) }
      : { fault: 'file' };
  }
  const hasDecomposedAccent = /\p{M}|%C[CD]%/iu.test(address);
  const target =
    address.startsWith('/') || hasDecomposedAccent ? encodeURI(posix.relative(folder, `/${file}`)) : address;
  const anchors = files.get(file);
  if (anchor === '' || !anchors || anchors().has(decodeHref(anchor)))
    return { href: target + href.slice(address.length) };
  const other = sameAnchor(anchor, project.guides.find((each) => file === `${each.path}artifacts.html`)?.groups);
  if (anchors().has(decodeHref(other))) return { href: `${target}${query}#${other}` };
  return { href: target === '' ? undefined : target + query, fault: 'anchor' };
}

/** The name here of a download that the IG Publisher has under another address. */
function sameDownload(address: string, { definitions }: Guide): string | undefined {
  // Templates that put pages in a folder for each language leave the downloads one step up.
  const name = /^(?:\.\.\/)?([^/]+\.(?!html$)\w+)$/.exec(address)?.[1];
  return name === `package.${definitions.release.toLowerCase()}.tgz` ? 'package.tgz' : name;
}

/** The address for a link on an author's page: without an anchor that is missing, undefined if the file is. */
export function resolveLink(href: string, scope: PageScope, from?: string): string | undefined {
  return checkLink(href, scope, from).href;
}

/** Like `resolveLink`, for text in a resource, which is shown on several pages and may come from the specification. */
export function resolveResourceLink(href: string, scope: Scope): string | undefined {
  if (href.startsWith('#')) return undefined;
  const { definitions, metadata } = scope.guide;
  const published = metadata.webUrl && metadata.webUrl + href;
  return checkLink(href, scope).href ?? specificationLink(href, definitions) ?? published;
}

/** Every file of the site that a link may name, relative to its root. */
export function siteFiles(project: Project): Iterable<string> {
  return siteMap(project).keys();
}

function siteMap(project: Project): Map<string, Anchors> {
  const known = siteMaps.get(project);
  if (known) return known;
  const copied = [
    ...project.assets.map(({ path }) => path),
    ...project.guides.flatMap((guide) => guide.assets.map(({ path }) => guide.path + path)),
  ];
  const files = new Map([...copied.map((path): [string, Anchors] => [path, undefined]), ...generatedFiles(project)]);
  siteMaps.set(project, files);
  return files;
}

/** The site's files apart from those that are only copied. */
export function* generatedFiles({ home, guides }: Project): Generator<[string, Anchors]> {
  yield ['index.html', lazily(() => (home ? pageAnchors(home) : []))];
  for (const guide of guides) for (const [file, anchors] of guideFiles(guide)) yield [guide.path + file, anchors];
}

function* guideFiles(guide: Guide): Generator<[string, Anchors]> {
  const own = resourceDownloads({ slug: `ImplementationGuide-${guide.implementationGuide.id}` });
  const downloads = [...guideDownloads(guide).map(({ file }) => file), ...Object.values(own), 'qa.json', 'qa.txt'];
  for (const file of [...downloads, FULL_IG]) yield [file, undefined];
  for (const page of guidePages(guide)) yield [`${page.name}.html`, lazily(() => guidePageAnchors(page, guide))];
  for (const artifact of guide.artifacts) {
    for (const file of Object.values({ ...resourceDownloads(artifact), ...profileDownloads(artifact) }))
      yield [file, undefined];
  }
}

function lazily(list: () => string[]): Anchors {
  let anchors: Set<string> | undefined;
  return () => (anchors ??= new Set(list().map((anchor) => anchor.normalize())));
}

/** A part of an address as plain text. Its accents are composed, as they are in the names of the site's files. */
export function decodeHref(text: string): string {
  return percentDecode(text).normalize();
}

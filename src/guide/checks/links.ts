import { closest } from '../../fhir/suggest.js';
import { LINK } from '../../issues/rules/build/pages.js';
import type { Item } from '../artifacts/items.js';
import { markdownLinks } from '../text/markdown.js';
import type { Mentions } from '../artifacts/mentions.js';
import type { Finding, Place } from '../model.js';
import { finding } from '../finding.js';
import { sanitizeWith, type LinkResolver } from '../text/sanitize.js';
import { checkLink, resolveResourceLink, siteFiles, type PageScope, type Scope } from '../addresses/site-map.js';
import { isInGeneratedNarrative } from './allowances.js';

/** The links of a page, an intro or a menu, which can be judged only once every page is known. */
export interface PageLinks {
  /** The page that they are on; a menu is on none. */
  slug?: string;
  hrefs: readonly string[];
  /** Those of `hrefs` whose faults are only information. */
  drawingHrefs?: readonly string[];
  placeOf(href: string): Place;
  /** Called with the new address of each link that must change, or undefined for one that must be removed. */
  rewrite?(changes: LinkChanges): void;
}

export type LinkChanges = ReadonlyMap<string, string | undefined>;

export function resolverOf(changes: LinkChanges): LinkResolver {
  return (href) => (changes.has(href) ? changes.get(href) : href);
}

export type ScopedLinks = PageLinks & { scope: PageScope; findings: Finding[] };

const PUBLISHER_ONLY =
  /(\.history|-testing)\.html$|\.openapi\.json$|^(all-profiles\.\w+|observations-summary\.\w+|validator-.*\.pack|package\.(r4b?\.tgz|db))$|^(\w+-)?comparison-v/;
/** The images that come with the IG Publisher and its templates. */
const PUBLISHER_IMAGE = /^(assets\/images\/[^/]+|(icon[-_]|tbl_)[\w-]+\.(png|gif))$/;

const linksInText = new WeakMap<Mentions['texts'][number], string[]>();
const suggestions = new WeakMap<PageScope['project'], Map<string, string | undefined>>();

export function checkPageLinks({
  slug,
  hrefs,
  drawingHrefs = [],
  placeOf,
  rewrite,
  scope,
  findings,
}: ScopedLinks): void {
  const verdicts = new Map(hrefs.map((href) => [href, checkLink(href, scope, slug)]));
  for (const [href, { fault }] of verdicts) {
    if (!fault) continue;
    const found = { ...linkFinding(href, fault, placeOf(href), scope), slug };
    findings.push(drawingHrefs.includes(href) ? { ...found, severity: 'information' } : found);
  }
  const changes = [...verdicts].flatMap(([href, verdict]) =>
    verdict.href === href ? [] : [[href, verdict.href] as const],
  );
  if (changes.length > 0) rewrite?.(new Map(changes));
}

/** Reports dead links in the Markdown and narratives of resources. The renderer removes those links by itself. */
export function checkResourceLinks(items: readonly Item[], scope: Scope): void {
  for (const { artifact, source, mentions } of items) {
    for (const text of mentions.texts) {
      if (isInGeneratedNarrative(text.pointer, artifact)) continue;
      const hrefs = linksInText.get(text) ?? (text.isHtml ? htmlLinks(text.text) : markdownLinks(text.text));
      linksInText.set(text, hrefs);
      // The validator checks a narrative's anchors. An example's links are only data, so a dead one is information.
      for (const href of hrefs.filter((each) => !each.startsWith('#'))) {
        const { fault } = checkLink(href, scope);
        if (!fault || (fault === 'file' && resolveResourceLink(href, scope) !== undefined)) continue;
        const found = linkFinding(href, fault, source.placeOf(text.pointer), scope);
        scope.guide.findings.push({
          ...found,
          slug: artifact.slug,
          ...(artifact.example && { severity: 'information' }),
        });
      }
    }
  }
}

function htmlLinks(html: string): string[] {
  const links: string[] = [];
  if (/(href|src)\s*=/.test(html)) sanitizeWith(html, (href) => void links.push(href));
  return links;
}

function linkFinding(href: string, fault: 'file' | 'anchor', place: Place, scope: PageScope): Finding {
  const [file = '', anchor] = href.split('#');
  if (fault === 'anchor') {
    const effect = file
      ? `\`${file}\` has no anchor \`#${anchor}\`, so the link leads to its top`
      : `This page has no anchor \`#${anchor}\`, so the link is shown as plain text`;
    return finding(LINK.anchor, place, `${effect}.`);
  }
  const name = file.replace(/^\.\.?\//, '');
  if (PUBLISHER_ONLY.test(name) || PUBLISHER_IMAGE.test(name)) {
    // The link is right for the IG Publisher, so it is only information.
    const message = `The IG Publisher makes \`${file}\` and Igloo does not, so the link is shown as plain text.`;
    return finding(LINK.broken, place, message, { severity: 'information' });
  }
  const meant = suggestion(file, scope);
  const message = `The site has no \`${file}\`, so the link is shown as plain text.${meant ? ` Did you mean \`${meant}\`?` : ''}`;
  return finding(LINK.broken, place, message);
}

/** The file that a link may have meant. Each search reads all file names, so only the first 100 dead links get one. */
function suggestion(file: string, { guide, project }: PageScope): string | undefined {
  const known = suggestions.get(project) ?? new Map<string, string | undefined>();
  suggestions.set(project, known);
  const folder = guide?.path ?? '';
  if (!known.has(folder + file) && known.size < 100) {
    const own = [...siteFiles(project)]
      .filter((each) => each.startsWith(folder))
      .map((each) => each.slice(folder.length));
    const page = file.replace(/\.mdx?$/, '.html');
    known.set(folder + file, own.includes(page) ? page : closest(file, own));
  }
  return known.get(folder + file);
}

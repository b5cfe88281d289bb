import { posix, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { objectOf } from '../../fhir/loose-json.js';
import type { Resource } from '../../fhir/types.js';
import type { Rule } from '../../issues/rule.js';
import { PAGE, LINK } from '../../issues/rules/build/pages.js';
import { addressOf } from '../addresses/address.js';
import { linkTo, findArtifact } from '../addresses/links.js';
import { Memo } from '../cache/memo.js';
import type { Finding, Place } from '../model.js';
import { finding, listOf } from '../finding.js';
import { escapeHtml } from '../text/sanitize.js';
import { decodeHref, type Scope } from '../addresses/site-map.js';
import { placeOfText, readText, type SourceFile, type SourceText } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';
import type { PageEntry } from '../sources/manifest.js';
import { readFrontMatter } from '../sources/yaml.js';
import { withStatementElements } from './conformance-statements.js';
import { finishHtml, type HtmlPage } from './html-page.js';
import { renderKramdown, undefinedLabels } from './kramdown/render.js';
import { Includes } from './liquid/includes.js';
import { runLiquid } from './liquid/run.js';
import { SiteData } from './liquid/site-data.js';
import type { ContentTag, TagContent } from './liquid/tag-content.js';
import { headerOf } from './page-header.js';
import { asLiteral, placeholder } from './placeholder.js';

export interface PageSetting {
  /** The slug of the page that the text appears on. */
  slug: string;
  title: string;
  /** The artifact's resource, if the text is its intro or notes. */
  resource?: Resource;
  /** The ids that the rest of the page uses. */
  takenIds?: readonly string[];
}

type Report = (rule: Rule, written: string, message: string, details?: Partial<Finding>) => void;

export interface ExpandedPage {
  /** The page's text after Liquid has run. */
  text: string;
  header: ReturnType<typeof headerOf>;
  /** The page, then the files that it includes. */
  sources: SourceText[];
}

export interface RenderedPage extends HtmlPage, Pick<ExpandedPage, 'header'> {
  /** Absolute. */
  file: string;
  placeOf(href: string): Place;
}

interface Expansion {
  input: string;
  text: string;
  findings: Finding[];
  /** The content that each tag was given, and the hash of each part of `site.data` that was read. */
  contents: { tag: ContentTag; argument: string; found: TagContent }[];
  data: Map<string, string | undefined>;
}

/** `[[[name]]]`, or a code span, in which that is only text. */
const NAMED_LINK = /(`+)[^`\n]*\1|\[\[\[([^[\]\n]+)\]\]\]/g;

const EMBEDDED_DRAWING = /<(?:object|embed)\b[^>]*?\b(?:data|src)\s*=\s*["']([^"']+\.svg)["']/gi;

const expansions = new Map<string, Expansion>();
const finished = new Memo<HtmlPage & { undefinedLabels: string[] }>();

/** Turns a guide's Markdown and XHTML into safe HTML the way Jekyll does: Liquid first, then kramdown. */
export class PageRenderer {
  /** The names of the files that pages have included. */
  readonly used = new Set<string>();
  private readonly includes: Includes;
  private readonly data: SiteData;

  constructor(
    private readonly source: GuideSource,
    private readonly scope: Scope,
    pages: readonly PageEntry[],
  ) {
    this.includes = new Includes(source, scope);
    this.data = new SiteData(source, scope, pages);
  }

  render(file: SourceFile, setting: PageSetting): RenderedPage {
    const { slug, takenIds = [] } = setting;
    const { text, header, sources } = this.expand(file, setting);
    const placeInPage = (written: string): Place => placeOfText(written, sources) ?? { file: file.name, line: 1 };
    const report: Report = (rule, written, message, details) =>
      void this.source.findings.push(finding(rule, placeInPage(written), message, { slug, ...details }));
    const isMarkdown = /\.md$/i.test(file.name);
    const linked = this.withNamedLinks(isMarkdown ? withStatementElements(text) : text, report);
    const own = setting.resource ? [] : [header.title ?? setting.title];
    const titles = slug === 'index' ? [...own, this.scope.guide.metadata.title] : own;
    const embedded = this.drawingsIn(linked);
    const drawings = new Map([...embedded].map(([src, svg]) => [src, svg.text]));
    sources.push(...embedded.values());
    const page = finished.get(file.path, [linked, takenIds.join(), titles.join(), ...drawings.values()], () => {
      const html = finishHtml(isMarkdown ? renderKramdown(linked) : linked, { takenIds, titles, drawings });
      return { ...html, undefinedLabels: isMarkdown ? undefinedLabels(html.html) : [] };
    });
    for (const label of page.undefinedLabels) {
      report(LINK.broken, `][${label}]`, `No link is defined as \`[${label}]\`, so it is shown as it was written.`);
    }
    reportLeftOut(page, report);
    // A drawing in a subfolder has its links written relative to that folder.
    const placeOfLink = (href: string): Place => placeOfText(href, sources) ?? placeInPage(posix.basename(href));
    return { ...page, file: file.path, header, placeOf: placeOfLink };
  }

  expand(file: SourceFile, { slug, title, resource }: PageSetting): ExpandedPage {
    const { findings } = this.source;
    const { data, body } = readFrontMatter(readText(file, findings), findings);
    const header = headerOf(data);
    if (!/\{[{%]/.test(body.text)) return { text: body.text, header, sources: [body] };
    const name = `${slug}.html`;
    const variables = {
      page: { ...objectOf(data), title: header.title ?? title, name, path: name, url: `/${name}` },
      // The IG Publisher's template includes an intro with these parameters, which authors have come to rely on.
      include: { type: resource?.resourceType, id: resource?.id },
    };
    const input = JSON.stringify([body, variables]);
    const known = expansions.get(file.path);
    const expansion = known?.input === input && this.isCurrent(known) ? known : this.run(body, variables, input);
    expansions.set(file.path, expansion);
    findings.push(...expansion.findings.map((each) => ({ ...each, slug })));
    const included = expansion.contents.flatMap(({ found }) =>
      typeof found === 'object' && 'text' in found ? [found] : [],
    );
    for (const each of included) this.used.add(each.name);
    return { text: expansion.text, header, sources: [body, ...included] };
  }

  /** The guide's SVG files that a page embeds, by their addresses as written. */
  private drawingsIn(text: string): Map<string, SourceText> {
    const { assets, content, findings } = this.source;
    const found = [...text.matchAll(EMBEDDED_DRAWING)].flatMap(([, src = '']) => {
      const asset = assets.find(({ path }) => path === posix.normalize(decodeHref(src)));
      const file = asset && content?.tree.file(relative(content.tree.root, asset.file));
      return file ? [[src, readText(file, findings)] as const] : [];
    });
    return new Map(found);
  }

  private run(body: SourceText, variables: object, input: string): Expansion {
    const expansion: Expansion = { input, text: '', findings: [], contents: [], data: new Map() };
    const data = this.data.watched((key) => expansion.data.set(key, this.data.hashOf(key)));
    expansion.text = runLiquid(body, {
      variables: { ...variables, site: { data } },
      findings: expansion.findings,
      contentOf: (tag, argument) => {
        const found = this.includes.find(tag, argument);
        if (!expansion.contents.some((each) => each.tag === tag && each.argument === argument))
          expansion.contents.push({ tag, argument, found });
        return found;
      },
    });
    return expansion;
  }

  /** Whether everything that an earlier run of Liquid read is still the same. */
  private isCurrent({ contents, data }: Expansion): boolean {
    return (
      [...data].every(([key, hash]) => this.data.hashOf(key) === hash) &&
      contents.every(({ tag, argument, found }) => isDeepStrictEqual(this.includes.find(tag, argument), found))
    );
  }

  /** Replaces the IG Publisher's `[[[name]]]` with a link. Authors write `[[~[` to show the brackets themselves. */
  private withNamedLinks(text: string, report: Report): string {
    if (!/\[\[~?\[/.test(text)) return text;
    const linked = text.replace(NAMED_LINK, (written, _, name?: string) => {
      const link = name === undefined ? written : this.linkNamed(name.trim());
      if (link === undefined)
        report(LINK.broken, written, `Nothing in the guide or its dependencies is named \`${name}\`.`);
      return link ?? placeholder(name ?? '');
    });
    return linked.replaceAll('[[~[', '[[[');
  }

  private linkNamed(name: string): string | undefined {
    const { guide, project } = this.scope;
    const artifact = findArtifact(name, guide, project)?.artifact;
    const link = linkTo(artifact ? (artifact.url ?? addressOf(artifact)) : name, guide, project);
    return link && `<a href="${escapeHtml(link.href)}">${asLiteral(link.title)}</a>`;
  }
}

function reportLeftOut({ refused, dropped, style }: HtmlPage, report: Report): void {
  const note = (written: string, message: string): void =>
    report(PAGE.unsupported, written, message, { severity: 'information' });
  for (const name of refused) {
    const message = `Pages may not hold scripts, forms or embedded content, so this \`<${name}>\` is left out.`;
    report(PAGE.unsupported, `<${name}`, message);
  }
  for (const name of dropped) {
    const advice = name === 'link' ? ' Put its rules in a `<style>`, or name the style sheet in `igloo.yaml`.' : '';
    note(`<${name}`, `Pages may not hold the element \`<${name}>\`, so it has no effect.${advice}`);
  }
  if (style.leftOut.length > 0)
    note(
      '<style',
      `A page's style sheet may not position or load anything. Left out of this one: ${listOf(style.leftOut)}.`,
    );
}

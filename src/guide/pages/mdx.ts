import { basename } from 'node:path';
import { createProcessor } from '@mdx-js/mdx';
import GithubSlugger from 'github-slugger';
import type { Nodes, Root } from 'mdast';
import { toString } from 'mdast-util-to-string';
import remarkGfm from 'remark-gfm';
import { Memo } from '../cache/memo.js';
import type { PageLinks } from '../checks/links.js';
import { titleFrom } from '../metadata.js';
import type { Finding, Page } from '../model.js';
import { placeAt, readText, type SourceFile } from '../sources/files.js';
import { withoutExtension } from '../sources/manifest.js';
import { readFrontMatter } from '../sources/yaml.js';
import { headerOf } from './page-header.js';

interface Outline {
  /** The offset of each address's first use. */
  links: Map<string, number>;
  anchors: string[];
}

/** The same syntax as Astro's MDX integration reads. */
const parser = createProcessor({ remarkPlugins: [remarkGfm] });
const outlines = new Memo<Outline>();

/** The site compiles MDX. This reads only what must be known before then: the title, order, links and anchors. */
export function readMdxPage(file: SourceFile, findings: Finding[]): { page: Page; order?: number; links: PageLinks } {
  const { data, body } = readFrontMatter(readText(file, findings), findings);
  const slug = withoutExtension(basename(file.name)).normalize();
  const { links, anchors } = outlines.get(file.path, [body.text], () => outlineOf(body.text));
  const { title = titleFrom(slug), order } = headerOf(data);
  const source = { file: file.name, line: 1 };
  return {
    page: { slug, title, depth: 0, source, body: { kind: 'mdx', file: file.path, anchors } },
    order,
    links: { slug, hrefs: [...links.keys()], placeOf: (href) => placeAt(body, links.get(href) ?? 0) },
  };
}

function outlineOf(text: string): Outline {
  const outline: Outline = { links: new Map(), anchors: [] };
  const slugger = new GithubSlugger();
  const addLink = (href: string, { position }: Pick<Nodes, 'position'>): void => {
    if (href !== '' && !outline.links.has(href)) outline.links.set(href, position?.start.offset ?? 0);
  };
  const visit = (node: Nodes): void => {
    if ('url' in node) addLink(node.url, node);
    if (node.type === 'heading') outline.anchors.push(slugger.slug(toString(node, { includeImageAlt: false })));
    for (const attribute of 'attributes' in node ? node.attributes : []) {
      if (!('name' in attribute) || typeof attribute.value !== 'string') continue;
      const isAnchor = attribute.name === 'id' || (attribute.name === 'name' && 'name' in node && node.name === 'a');
      if (isAnchor) outline.anchors.push(attribute.value);
      if (attribute.name === 'href' || attribute.name === 'src') addLink(attribute.value, attribute);
    }
    for (const child of 'children' in node ? node.children : []) visit(child);
  };
  visit(syntaxTreeOf(text));
  return outline;
}

/** Empty for a page with a syntax error, which the site reports when it compiles the page. */
function syntaxTreeOf(text: string): Root {
  try {
    return parser.parse(text);
  } catch {
    return { type: 'root', children: [] };
  }
}

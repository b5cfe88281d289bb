import { existsSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { MdxPages } from './node-modules.js';

/** The fields of a Markdown syntax tree's node that this module reads. */
interface SyntaxNode {
  type: string;
  depth?: number;
  name?: string | null;
  lang?: string | null;
  meta?: string | null;
  value?: string;
  attributes?: { type: string; name: string; value: string }[];
  children?: SyntaxNode[];
  position?: { start: { line: number } };
}

interface SourceFile {
  path: string;
  data: { astro?: { localImagePaths?: string[]; remoteImagePaths?: string[] } };
}

type Transformer = (tree: unknown, file: SourceFile) => void | Promise<void>;

/** The components that can fail on what an author passes them, and so are told their line. */
const LOCATED = new Set(['ElementTable', 'Example', 'ArtifactLink', 'Hero', 'InlinePlayground', 'RequestRunner']);

/** Gives fenced code the site's code block, and Igloo's components their place in the source. */
export function remarkIgloo(pages: MdxPages): Transformer {
  return async (tree, file) => {
    if (!file.path?.endsWith('.mdx')) return;
    // Vite names a file by its real path, and the sources may lie behind a link.
    const path = realpathSync(file.path);
    const page = (await pages()).find((each) => existsSync(each.file) && realpathSync(each.file) === path);
    if (!page) return;
    rewrite(tree as SyntaxNode);
    if (page.title !== undefined) dropTitle(tree as SyntaxNode, page.title);
  };
}

/** A guide's page is given its title as a heading, which the author may have written too. */
function dropTitle({ children = [] }: SyntaxNode, title: string): void {
  const index = children.findIndex(({ type }) => type !== 'mdxjsEsm');
  const first = children[index];
  const text = first?.children?.map(({ value }) => value).join('');
  if (first?.depth === 1 && text?.toLowerCase() === title.toLowerCase()) children.splice(index, 1);
}

function rewrite(node: SyntaxNode): void {
  if (node.type === 'code') {
    const title = /title="([^"]*)"/.exec(node.meta ?? '')?.[1];
    const attributes = attributesOf({ code: node.value, language: node.lang ?? undefined, title });
    Object.assign(node, { type: 'mdxJsxFlowElement', name: 'CodeBlock', attributes, children: [] });
  } else if (LOCATED.has(node.name ?? '')) {
    node.attributes?.push(...attributesOf({ line: node.position?.start.line.toString() }));
  }
  node.children?.forEach(rewrite);
}

function attributesOf(values: Record<string, string | undefined>): NonNullable<SyntaxNode['attributes']> {
  return Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : [{ type: 'mdxJsxAttribute', name, value }],
  );
}

/** Astro imports an image that lies beside the page. Any other is one of the guide's assets, and stays a plain URL. */
export function rehypeIgloo(): Transformer {
  return (_tree, { path, data: { astro } }) => {
    if (!astro) return;
    astro.localImagePaths = astro.localImagePaths?.filter((image) => existsSync(resolve(dirname(path), image)));
    astro.remoteImagePaths = [];
  };
}

import { posix } from 'node:path';
import { closest } from '../../../fhir/suggest.js';
import { PAGE } from '../../../issues/rules/build/pages.js';
import type { Scope } from '../../addresses/site-map.js';
import { finding } from '../../finding.js';
import { SourceError } from '../../source-error.js';
import {
  EVERY_FOLDER,
  isHidden,
  placeOfText,
  readText,
  type SourceFile,
  type SourceText,
} from '../../sources/files.js';
import type { ContentSource, GuideSource } from '../../sources/guide-source.js';
import { drawingWithLinks, losesDetailInline } from '../html/drawings.js';
import { placeholder } from '../placeholder.js';
import { drawPlantUml } from '../plantuml/draw.js';
import { sqlRows, sqlTable } from '../sql/table.js';
import { excerpt } from './excerpt.js';
import { generatedFragment } from './fragments.js';
import type { ContentTag, Refusal, TagContent } from './tag-content.js';

/** The author's includes, which cannot be outside the guide, and what the IG Publisher generates for a tag. */
export class Includes {
  private readonly found = new Map<string, TagContent>();

  constructor(
    private readonly source: GuideSource,
    private readonly scope: Scope,
  ) {}

  find(tag: ContentTag, argument: string): TagContent {
    const key = `${tag} ${argument}`;
    const found = this.found.get(key) ?? this.contentOf(tag, argument);
    this.found.set(key, found);
    return found;
  }

  private contentOf(tag: ContentTag, argument: string): TagContent {
    if (tag === 'fragment') return excerpt(argument, this.scope);
    if (tag === 'sqlToData') return sqlRows(argument, this.scope);
    return tag === 'sql' ? sqlTable(argument, this.scope) : this.lookUp(argument.replaceAll('\\', '/'));
  }

  private lookUp(name: string): TagContent {
    const { content, findings } = this.source;
    const refuse = (fault: string): Refusal => ({ rule: PAGE.include, message: `\`${name}\` ${fault}.` });
    const outside = refuse("is outside the guide's folder, which an include may not leave");
    if (!content || /^(\/|[a-z]:)/i.test(name)) return outside;
    if (name === '') return { rule: PAGE.include, message: 'The include names no file.' };
    if (isHidden(name)) return refuse('is a hidden file, which cannot be included');
    const { tree, includeFolders } = content;
    const paths = includeFolders.map((folder) => posix.join(folder, name));
    const file = paths.map((path) => tree.file(path)).find(Boolean);
    if (file) return this.withDrawingAsImage(readText(file, findings), file);
    if (paths.some((path) => tree.kindOf(path) === 'outside')) return outside;
    const diagram = paths.map((path) => tree.file(path.replace(/\.svg$/, '.plantuml'))).find(Boolean);
    const generated = diagram ? drawPlantUml(diagram, tree, findings) : this.generated(name);
    if (generated !== undefined) return generated;
    if (/\.(xhtml|svg)$/.test(name)) {
      const message = `\`${name}\` is neither a file of the guide nor a fragment that Igloo generates.`;
      return { rule: PAGE.unsupported, message };
    }
    return notFound(name, content);
  }

  /** Only the expansion parameters can fail, if the file that the guide names for them cannot be read. */
  private generated(name: string): TagContent | undefined {
    try {
      return generatedFragment(name, this.scope, this.source);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      const { manifest, findings } = this.source;
      const place = (manifest && placeOfText('path-expansion-params', [manifest.source])) ?? { file: '.' };
      findings.push(finding(PAGE.include, place, error.message, { severity: 'information' }));
      return placeholder(name);
    }
  }

  /** An included SVG that cannot be sanitised without loss is shown as an image, with its links laid over it. */
  private withDrawingAsImage(included: SourceText, { path }: SourceFile): SourceText {
    const { name, text } = included;
    if (!/\.svg$/i.test(name) || !losesDetailInline(text)) return included;
    const asset = this.source.assets.find(({ file }) => file === path);
    const src = asset ? encodeURI(asset.path) : `data:image/svg+xml;base64,${Buffer.from(text).toString('base64')}`;
    return { name, text: `<div>${drawingWithLinks(text, src)}</div>` };
  }
}

function notFound(name: string, { tree, includeFolders, template }: ContentSource): Refusal {
  const files = includeFolders.flatMap((folder) => tree.reportingTo([]).list(folder, EVERY_FOLDER));
  const meant = closest(
    name,
    files.map(({ within }) => within),
  );
  const fault = `There is no \`${name}\` in \`${includeFolders[0]}\` or beside the pages.`;
  if (meant) return { rule: PAGE.include, message: `${fault} Did you mean \`${meant}\`?` };
  if (!template) return { rule: PAGE.include, message: fault };
  const message = `${fault} If it is part of the template \`${template}\`, which Igloo does not fetch, copy it there.`;
  return { rule: PAGE.unsupported, message };
}

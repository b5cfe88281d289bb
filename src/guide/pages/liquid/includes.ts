import { posix } from 'node:path';
import type { Scope } from '../../site-map.js';
import { readText, type SourceText } from '../../sources/files.js';
import type { GuideSource } from '../../sources/guide-source.js';
import { generatedFragment } from './fragments.js';

/** The author's includes, which cannot be outside the guide, and the fragments that the IG Publisher generates. */
export class Includes {
  private readonly found = new Map<string, SourceText | string>();

  constructor(
    private readonly source: GuideSource,
    private readonly scope: Scope,
  ) {}

  /** A generated fragment has no name, and is not Liquid. A string says why there is nothing to include. */
  find(name: string): SourceText | string {
    const found = this.found.get(name) ?? this.lookUp(name.replaceAll('\\', '/'));
    this.found.set(name, found);
    return found;
  }

  private lookUp(name: string): SourceText | string {
    const { content, findings } = this.source;
    const outside = `\`${name}\` is outside the guide's folder, which an include may not leave.`;
    if (!content || /^(\/|[a-z]:)/i.test(name)) return outside;
    const paths = content.includeFolders.map((folder) => posix.join(folder, name));
    // Hidden files are where a checkout keeps what is not for publishing.
    if (/(^|\/)\.[^./]/.test(name)) return `\`${name}\` is a hidden file, which cannot be included.`;
    const file = paths.map((path) => content.tree.file(path)).find(Boolean);
    if (file) return readText(file, findings);
    if (paths.some((path) => content.tree.kindOf(path) === 'outside')) return outside;
    const text = generatedFragment(name, this.scope);
    if (text !== undefined) return { name: '', text };
    const diagram = name.replace(/\.svg$/, '.plantuml');
    if (diagram !== name && content.tree.file(`input/images-source/${diagram}`)) {
      return `Igloo does not draw PlantUML. Put \`${name}\` beside \`${diagram}\`, or use Mermaid.`;
    }
    if (name.endsWith('.xhtml'))
      return `\`${name}\` is neither a file of the guide nor a fragment that Igloo generates.`;
    return `There is no \`${name}\` in \`${content.includeFolders[0]}\` or beside the pages.`;
  }
}

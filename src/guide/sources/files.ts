import { existsSync, readdirSync, readFileSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { LIMITS } from '../../fhir/limits.js';
import { decodeText } from '../../formats/decode.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import type { Finding, Place } from '../model.js';
import { finding } from '../finding.js';

export interface SourceFile {
  /** Absolute; for a file in an archive, the archive's path and its own. */
  path: string;
  /** As findings name it: relative to the project, with forward slashes. */
  name: string;
  /** Throws if it cannot be read. */
  bytes(): Uint8Array;
}

/** A file found by listing a folder. */
export interface ListedFile extends SourceFile {
  /** Relative to that folder, with forward slashes and composed accents. */
  within: string;
}

export interface SourceText {
  name: string;
  text: string;
}

/** A project's folder. Nothing outside it is read, whatever a path or a symbolic link says. */
export class SourceTree {
  private readonly real: string;

  constructor(
    readonly root: string,
    private readonly findings: Finding[] = [],
  ) {
    this.real = realpathSync(root);
  }

  /** The same folder, but skipped files are reported to another list of findings. */
  reportingTo(findings: Finding[]): SourceTree {
    return new SourceTree(this.root, findings);
  }

  file(name: string): SourceFile | undefined {
    return this.kindOf(name) === 'file' ? this.describe(this.pathOf(name)) : undefined;
  }

  hasFolder(name: string): boolean {
    return this.kindOf(name) === 'folder';
  }

  folders(name: string): string[] {
    const names = this.entries(name).map((entry) => entry.name);
    return names.filter((inner) => this.hasFolder(join(name, inner)));
  }

  /** The files of a folder in name order; with `descend`, those of the subfolders that it accepts too. */
  list(name: string, descend?: (folder: string) => boolean): ListedFile[] {
    const files: ListedFile[] = [];
    const visited = new Set<string>();
    const visit = (within: string): void => {
      const real = realpathSync(this.pathOf(join(name, within)));
      if (visited.has(real)) return;
      visited.add(real);
      for (const entry of this.entries(join(name, within))) {
        const inner = within + entry.name;
        const kind = this.kindOfEntry(join(name, inner), entry);
        if (kind === 'file')
          files.push({ ...this.describe(join(this.pathOf(name), inner)), within: inner.normalize() });
        else if (kind === 'folder' && descend?.(inner)) visit(`${inner}/`);
      }
    };
    if (this.hasFolder(name)) visit('');
    else this.noteUnfollowedLink(name);
    return files;
  }

  kindOf(name: string): 'file' | 'folder' | 'outside' | undefined {
    const path = this.pathOf(name);
    if (!isInside(this.root, path)) return 'outside';
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats && !isInside(this.real, realpathSync(path))) return 'outside';
      return stats?.isFile() ? 'file' : stats?.isDirectory() ? 'folder' : undefined;
    } catch {
      return undefined;
    }
  }

  /**
   * Where a name is on disk. An accent can be one character or two, and macOS and editors choose differently, so a
   * name that does not exist as written matches one that differs only in that way.
   */
  private pathOf(name: string): string {
    const path = join(this.root, name);
    if (!/\P{ASCII}/u.test(name) || !isInside(this.root, path) || existsSync(path)) return path;
    return relative(this.root, path)
      .split(sep)
      .reduce(
        (folder, step) => join(folder, namesIn(folder).find((each) => each.normalize() === step.normalize()) ?? step),
        this.root,
      );
  }

  /** A folder that the layout names may itself be a link that cannot be followed. */
  private noteUnfollowedLink(name: string): void {
    const steps = name.split(/[\\/]/);
    const link = steps
      .map((_, index) => steps.slice(0, index + 1).join('/'))
      .find((each) => this.isUnfollowedLink(each));
    if (link) this.skipLink(link, 'information');
  }

  private isUnfollowedLink(name: string): boolean {
    const kind = this.kindOf(name);
    if (kind === 'file' || kind === 'folder' || !this.hasFolder(dirname(name))) return false;
    return namesIn(this.pathOf(dirname(name))).includes(basename(this.pathOf(name)));
  }

  private skipLink(name: string, severity = SOURCE.unreadable.severity): void {
    const message = `This symbolic link leads ${this.kindOf(name) ? 'outside the guide' : 'nowhere'}, so it is skipped.`;
    this.skip(name, message, severity);
  }

  private kindOfEntry(name: string, entry: Dirent): ReturnType<SourceTree['kindOf']> {
    if (!entry.isSymbolicLink()) return entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : undefined;
    const kind = this.kindOf(name);
    if (kind === 'file' || kind === 'folder') return kind;
    this.skipLink(name);
    return kind;
  }

  private entries(name: string): Dirent[] {
    if (!this.hasFolder(name)) return [];
    try {
      return readdirSync(this.pathOf(name), { withFileTypes: true })
        .filter((entry) => !entry.name.startsWith('.') && entry.name !== 'node_modules')
        .sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      this.skip(name, `The folder cannot be read (${(error as NodeJS.ErrnoException).code}), so it is skipped.`);
      return [];
    }
  }

  private skip(name: string, message: string, severity = SOURCE.unreadable.severity): void {
    this.findings.push(
      finding(SOURCE.unreadable, { file: this.describe(join(this.root, name)).name }, message, { severity }),
    );
  }

  private describe(path: string): SourceFile {
    const bytes = (): Uint8Array => {
      if (statSync(path).size <= LIMITS.documentBytes) return readFileSync(path);
      throw new Error(`it is larger than the limit of ${LIMITS.documentBytes / 2 ** 20} MB`);
    };
    return { path, name: relative(this.root, path).split(sep).join('/'), bytes };
  }
}

export const EVERY_FOLDER = (): boolean => true;

/**
 * Whether a path has a file or folder whose name begins with a dot. Those may hold secrets, and are never published.
 */
export function isHidden(name: string): boolean {
  return /(^|[\\/])\.[^.\\/]/.test(name);
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

export function readBytes(file: SourceFile, findings: Finding[]): Uint8Array | undefined {
  try {
    return file.bytes();
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code ?? (error as Error).message;
    findings.push(finding(SOURCE.unreadable, { file: file.name }, `The file is skipped: ${cause}.`));
    return undefined;
  }
}

/** The text of a file however it was saved, with line feeds for line ends. Empty if it cannot be read. */
export function readText(file: SourceFile, findings: Finding[]): SourceText {
  const { text, problems } = decodeText(readBytes(file, findings) ?? new Uint8Array());
  for (const { message, range } of problems) {
    findings.push(finding(SOURCE.encoding, placeAt({ name: file.name, text }, range?.start ?? 0), message));
  }
  return { name: file.name, text: text.replace(/\r\n?/g, '\n') };
}

export function placeAt({ name, text }: SourceText, offset: number): Place {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return { file: name, line, column: offset === 0 ? 1 : offset - text.lastIndexOf('\n', offset - 1) };
}

/** The place where a string first occurs in any of the texts. */
export function placeOfText(written: string, texts: readonly SourceText[]): Place | undefined {
  const source = texts.find(({ text }) => text.includes(written));
  return source && placeAt(source, source.text.indexOf(written));
}

import { existsSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { contains } from '../output/folders.js';
import { RELEASES_MARKER, SITE_MARKER } from '../output/publish.js';

/** Top-level folders that tools write to. */
const GENERATED = new Set(['dist', 'lib', 'packs', 'output', 'temp', 'template', 'input-cache', 'test-results']);
/** Hidden files, backups and logs. A log may be the dev server's own, which would reload it for ever. */
const NEVER_SOURCE = /^\.|^node_modules$|^nohup\.out$|\.log$|~$/;
/** Edits that follow each other within this time are handled together. */
const SETTLE_MS = 40;
const MISSING_ROOT_MS = 200;

/** Calls `onEdit` after a project's sources change, one call at a time, with the files known to have changed. */
export class SourceWatcher {
  /** Settles when edits are being noticed and those noticed so far have been handled. */
  idle: Promise<void>;
  private watcher?: FSWatcher;
  private timer?: NodeJS.Timeout;
  private readonly changed = new Set<string>();
  private isClosed = false;

  constructor(
    private readonly root: string,
    private readonly onEdit: (files: string[]) => Promise<void>,
  ) {
    this.idle = this.watchAfresh();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.idle;
    await this.watcher?.close();
    clearTimeout(this.timer);
  }

  /**
   * The system watches a folder, not its name, so a folder that is deleted and written again would go unwatched.
   * Starting again before each reload prevents that, and the reload reads whatever changed in between.
   */
  private async watchAfresh(): Promise<void> {
    await this.watcher?.close();
    if (!existsSync(this.root)) return this.awaitRoot();
    const watcher = watch(this.root, { ignoreInitial: true, ignored: (path) => !this.isSource(path) });
    this.watcher = watcher;
    watcher.on('all', (_event, file) => {
      this.changed.add(file);
      this.schedule();
    });
    // Only the system's own event tells of a folder that was replaced by one with the same contents.
    watcher.on('raw', (event, name, details) => {
      const { watchedPath = this.root } = details as { watchedPath?: string };
      if (event === 'rename' && name && this.isSource(join(watchedPath, name))) this.schedule();
    });
    // A folder may vanish while it is being listed. Its parent's event then brings another start.
    await new Promise((resolve) => watcher.on('error', resolve).once('ready', () => resolve(undefined)));
  }

  private awaitRoot(): void {
    this.timer = setTimeout(() => (existsSync(this.root) ? this.schedule() : this.awaitRoot()), MISSING_ROOT_MS);
  }

  private schedule(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => (this.idle = this.idle.then(() => this.handleEdits())), SETTLE_MS);
  }

  private async handleEdits(): Promise<void> {
    if (this.isClosed) return;
    await this.watchAfresh();
    const files = [...this.changed];
    this.changed.clear();
    await this.onEdit(files);
  }

  private isSource(path: string): boolean {
    if (contains(path, this.root)) return true;
    if (NEVER_SOURCE.test(basename(path)) || GENERATED.has(relative(this.root, path))) return false;
    return ![SITE_MARKER, RELEASES_MARKER].some((marker) => existsSync(join(path, marker)));
  }
}

import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { contains } from './folders.js';

/** The file by which Igloo knows a folder as its own, and so safe to replace. */
export const SITE_MARKER = '.igloo-site';

/** The file that marks a site which `igloo release` keeps. A build never replaces such a site, or any part of it. */
export const RELEASES_MARKER = '.igloo-releases.json';

/** The one name that a build keeps, because a site may be the work tree of a branch that is published. */
const KEPT = '.git';

type Move = [from: string, to: string];

export class OutputError extends Error {
  override readonly name = 'OutputError';
}

/** `guide`, `/guide` and `/guide/` all mean `/guide/`. */
export function basePath(base = '/'): string {
  const steps = base.split('/').filter(Boolean);
  if (steps.some((step) => /^\.+$|[?#:\\"'<>\s]/.test(step))) {
    throw new OutputError(`The base "${base}" is not a plain URL path. Give one such as /my-guide/.`);
  }
  return ['', ...steps, ''].join('/');
}

/** Refuses a folder that cannot be made or written to. Returns its real path. */
export function checkWritable(folder: string): string {
  let existing = folder;
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) throw new OutputError(`${existing} is a file. Choose a folder for the site.`);
  const refusal = writeRefusal(existing);
  if (refusal)
    throw new OutputError(`${existing} cannot be written to (${refusal}). Choose another folder for the site.`);
  return existing === folder ? realpathSync(folder) : folder;
}

/** Refuses a folder that cannot or must not be replaced. Returns its real path. */
export function checkOutput(out: string, source: string): string {
  const real = checkWritable(out);
  if ([real, dirname(real)].some((folder) => existsSync(join(folder, RELEASES_MARKER)))) {
    throw new OutputError(
      `${out} belongs to a site of releases, which a build would damage. Use \`igloo release\`, or choose another folder.`,
    );
  }
  if (!existsSync(real)) return real;
  if (existsSync(source) && contains(real, realpathSync(source))) {
    throw new OutputError(`${out} holds the sources, which a build would replace. Choose another folder for the site.`);
  }
  const names = readdirSync(real).filter((name) => name !== KEPT);
  if (names.length > 0 && !names.includes(SITE_MARKER)) {
    throw new OutputError(
      `${out} is not empty and Igloo did not make it, so it was left as it is. Choose a new or empty folder for the site.`,
    );
  }
  return real;
}

/** Puts a finished site in place. It is synchronous, so that no signal handler can run half-way through the swap. */
export function publish(site: string, out: string): void {
  try {
    mkdirSync(dirname(out), { recursive: true });
    if (canRename(out)) swapFolder(site, out);
    else swapContents(site, out);
  } catch (error) {
    throw new OutputError(`The site could not be written to ${out}: ${(error as Error).message}`, { cause: error });
  }
}

/** A folder stays where it is if it is a mount point (such as a container's volume), a work tree, or in a read-only parent. */
function canRename(out: string): boolean {
  if (!existsSync(out)) return true;
  const parent = dirname(out);
  return statSync(out).dev === statSync(parent).dev && !existsSync(join(out, KEPT)) && !writeRefusal(parent);
}

/** The system's error code if nothing can be made in the folder. Permissions alone do not tell, so this tries. */
function writeRefusal(folder: string): string | undefined {
  try {
    rmSync(mkdtempSync(join(folder, '.igloo-probe-')), { recursive: true });
    return undefined;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code ?? String(error);
  }
}

function swapFolder(site: string, out: string): void {
  withDraft(site, join(dirname(out), `.${basename(out)}-`), (draft, previous) => {
    const aside: Move[] = existsSync(out) ? [[out, previous]] : [];
    moveAll([...aside, [draft, out]]);
  });
}

function swapContents(site: string, out: string): void {
  const old = readdirSync(out).filter((name) => name !== KEPT);
  withDraft(site, join(out, '.draft-'), (draft, previous) => {
    mkdirSync(previous);
    moveAll([
      ...old.map((name): Move => [join(out, name), join(previous, name)]),
      ...readdirSync(draft).map((name): Move => [join(draft, name), join(out, name)]),
    ]);
  });
}

/** If one move fails, undoes those before it. */
function moveAll(moves: Move[]): void {
  const done: Move[] = [];
  try {
    for (const [from, to] of moves) {
      renameSync(from, to);
      done.push([from, to]);
    }
  } catch (error) {
    for (const [from, to] of done.reverse()) renameSync(to, from);
    throw error;
  }
}

/** First brings the site to the output's file system, where a rename is one step. */
function withDraft(site: string, prefix: string, swap: (draft: string, previous: string) => void): void {
  const holder = mkdtempSync(prefix);
  const draft = join(holder, 'draft');
  try {
    moveOrCopy(site, draft);
    swap(draft, join(holder, 'previous'));
  } finally {
    rmSync(holder, { recursive: true, force: true });
  }
}

/** A folder cannot be renamed from one file system to another. */
export function moveOrCopy(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch {
    cpSync(from, to, { recursive: true });
  }
}

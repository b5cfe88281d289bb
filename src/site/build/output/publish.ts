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
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';

/** The file by which Igloo knows a folder as its own, and so safe to replace. */
export const SITE_MARKER = '.igloo-site';

/** A site may be the work tree of a branch that is published. */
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

/** Refuses a folder that must not be replaced. Returns its real path. */
export function checkOutput(out: string, source: string): string {
  if (!existsSync(out)) return out;
  const real = realpathSync(out);
  if (!statSync(real).isDirectory()) throw new OutputError(`${out} is a file. Choose a folder for the site.`);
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

export function contains(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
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

/** A mount point, such as the volume of a container, cannot be renamed; a work tree stays where it is. */
function canRename(out: string): boolean {
  return !existsSync(out) || (statSync(out).dev === statSync(dirname(out)).dev && !existsSync(join(out, KEPT)));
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

/** All or none. */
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
    try {
      renameSync(site, draft);
    } catch {
      cpSync(site, draft, { recursive: true });
    }
    swap(draft, join(holder, 'previous'));
  } finally {
    rmSync(holder, { recursive: true, force: true });
  }
}

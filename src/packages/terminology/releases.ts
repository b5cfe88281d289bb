// Opens the SNOMED CT and LOINC releases that a user holds, through an index that is made once and cached.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { SourceFault } from '../../fhir/source.js';
import type { KnownSystem } from '../../terminology/concept.js';
import { loincSystem } from '../../terminology/loinc/system.js';
import type { ReleaseIndex } from '../../terminology/release-index.js';
import { snomedSystem } from '../../terminology/snomed/system.js';
import { iglooCacheFolder } from '../cache.js';
import { PackageError } from '../package.js';
import { fileReader, memoryReader, openIndex } from './index-file.js';
import { indexLoinc, loincFiles } from './loinc-indexer.js';
import { filesInFolder, filesInZip, type ByteCounter, type ReleaseFile } from './release-files.js';
import { indexSnomed, isSnomedSnapshot } from './snomed-indexer.js';

/** Raise it whenever the index changes shape or meaning. */
const INDEX_VERSION = 1;
const MOST_CACHED = 12;

/** Told, while a release is being indexed, what is being done and how many of all the megabytes are read. */
export type IndexingListener = (activity: string, done: number, total: number) => void;

export interface OpenedReleases {
  systems: KnownSystem[];
  /** Changes whenever any of the files does. */
  stamp: string;
  faults: SourceFault[];
}

/** All SNOMED CT files are merged into one edition. Each LOINC release is a version of its own. */
export async function openReleases(paths: readonly string[], onProgress?: IndexingListener): Promise<OpenedReleases> {
  const opened: OpenedReleases = { systems: [], stamp: '', faults: [] };
  const attempt = async (path: string, work: () => Promise<void>): Promise<void> => {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof PackageError || (error instanceof Error && 'syscall' in error))) throw error;
      opened.faults.push({
        file: paths.find((one) => error.message.startsWith(join(one))) ?? path,
        message: error.message,
      });
    }
  };
  const indexed = <Facts>(
    name: string,
    key: string,
    make: Indexer,
    files: ReleaseFile[],
  ): Promise<ReleaseIndex<Facts>> => {
    opened.stamp += key;
    return cachedIndex(key, () => make(files, progressOf(`Indexing ${name}`, files, onProgress)));
  };
  const snomed = new Map<string, ReleaseFile[]>();
  for (const path of new Map(paths.map((one) => [resolve(one), one])).values()) {
    await attempt(path, async () => {
      const files = statSync(path).isDirectory() ? filesInFolder(path) : await filesInZip(path);
      const [snapshot, tables] = [files.filter(isSnomedSnapshot), loincFiles(files)];
      if (snapshot.length > 0) snomed.set(path, snapshot);
      else if (tables.length === 0) throw new PackageError(whyNoRelease(files));
      if (tables.length === 0) return;
      const version = loincVersion(path, files);
      const make: Indexer = (all, count) => indexLoinc(all, count, version);
      opened.systems.push(loincSystem(await indexed('LOINC', keyOf(tables, version), make, tables)));
    });
  }
  const [first] = snomed.keys();
  const files = [...snomed.values()].flat();
  if (first !== undefined)
    await attempt(
      first,
      async () => void opened.systems.push(snomedSystem(await indexed('SNOMED CT', keyOf(files), indexSnomed, files))),
    );
  return opened;
}

type Indexer = (files: readonly ReleaseFile[], count: ByteCounter) => Promise<Buffer>;

function whyNoRelease(files: readonly ReleaseFile[]): string {
  return files.some(({ name }) => /^[xz]?sct2_/.test(name))
    ? 'It has SNOMED CT files, but no RF2 snapshot: Full and Delta files are not read.'
    : 'It is not a release of SNOMED CT (RF2 snapshot files) or of LOINC (`Loinc.csv`). Unpack other zips first.';
}

/** From the name of the download (`Loinc_2.82.zip`) or of a file in it (`Loinc_2.82_DifferenceReport.pdf`). */
function loincVersion(path: string, files: readonly ReleaseFile[]): string | undefined {
  const names = [basename(resolve(path)), ...files.map((file) => relative(path, file.path))];
  return names.map((name) => /loinc[_ -]?(\d\.\d+)/i.exec(name)?.[1]).find(Boolean);
}

function keyOf(files: readonly ReleaseFile[], version?: string): string {
  const stamps = files.map(({ path, stamp }) => `${resolve(path)} ${stamp}`).sort();
  return createHash('sha256')
    .update(JSON.stringify([INDEX_VERSION, version, stamps]))
    .digest('hex')
    .slice(0, 32);
}

function progressOf(activity: string, files: readonly ReleaseFile[], onProgress?: IndexingListener): ByteCounter {
  const megabytes = (bytes: number): number => Math.ceil(bytes / 2 ** 20);
  const total = megabytes(files.reduce((sum, { size }) => sum + size, 0));
  let done = 0;
  onProgress?.(activity, 0, total);
  return (bytes) => onProgress?.(activity, megabytes((done += bytes)), total);
}

async function cachedIndex<Facts>(key: string, make: () => Promise<Buffer>): Promise<ReleaseIndex<Facts>> {
  const file = join(iglooCacheFolder(), 'terminology', `${key}.index`);
  try {
    const index = openIndex<Facts>(fileReader(file), statSync(file).size);
    ignoringFailure(() => utimesSync(file, new Date(), new Date()));
    return index;
  } catch {
    // It is not cached yet, or is damaged.
  }
  const bytes = await make();
  ignoringFailure(() => store(file, bytes));
  return openIndex(memoryReader(bytes), bytes.length);
}

/** Writes a draft and renames it, so that no other process sees half an index. The least recently used ones go. */
function store(file: string, bytes: Buffer): void {
  const folder = dirname(file);
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${file}.${process.pid}`, bytes);
  renameSync(`${file}.${process.pid}`, file);
  const indexes = readdirSync(folder)
    .filter((name) => /^[\da-f]{32}\.index/.test(name))
    .map((name) => join(folder, name));
  const byAge = indexes.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const old of byAge.slice(MOST_CACHED)) rmSync(old, { force: true });
}

/** A cache that cannot be written only costs time. */
function ignoringFailure(write: () => void): void {
  try {
    write();
  } catch {
    return;
  }
}

// The lock and the releases of a project, as its build uses them.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Definitions } from '../../fhir/definitions.js';
import type { DefinitionSource } from '../../fhir/source.js';
import { LOCK } from '../../issues/rules/terminology-lock.js';
import { isLock, isRelease, LOCK_FILE } from '../../packages/terminology/detect.js';
import { readLockFile } from '../../packages/terminology/held.js';
import { openReleases, type IndexingListener, type OpenedReleases } from '../../packages/terminology/releases.js';
import { mergeAnswers, type Answers } from '../../terminology/recorded/answers.js';
import type { Lock } from '../../terminology/recorded/lock.js';
import { heldSource } from '../../terminology/sources.js';
import { hashOf, Memo } from '../cache/memo.js';
import { finding } from '../finding.js';
import type { Finding } from '../model.js';
import { locateSetting, type Settings } from '../settings/settings.js';
import { SourceError } from '../source-error.js';
import {
  answersFromReleases,
  DEFAULT_MAX_CODES,
  mayPublish,
  publishedSource,
  type TerminologySettings,
} from './publish.js';

export interface ProjectTerminology {
  /** The project's own. */
  lock?: Lock;
  settings: TerminologySettings;
  /** For validation. They stay the same objects for as long as their files do not change. */
  sources: DefinitionSource[];
  /** Adds the answers that the site may carry to a guide's definitions, of which `own` is the guide's source. */
  withPublished(definitions: Definitions, own: DefinitionSource, language: string): Definitions;
}

export interface TerminologyPlaces {
  root: string;
  settings: Settings;
  /** What `--ig` names. */
  given: readonly string[];
}

export const NO_TERMINOLOGY: ProjectTerminology = {
  settings: {},
  sources: [],
  withPublished: (definitions) => definitions,
};

const opened = new Memo<ProjectTerminology>();

export function isTerminology(path: string): boolean {
  return isRelease(path) || (isLock(path) && existsSync(path));
}

/** With a lock, the releases of igloo.yaml are not read, so that the site is the same on a machine that lacks them. */
export async function openTerminology(
  places: TerminologyPlaces,
  findings: Finding[],
  onProgress: IndexingListener,
): Promise<ProjectTerminology> {
  const hasLock = existsSync(join(places.root, LOCK_FILE));
  const lock = hasLock ? ownLock(places.root, findings) : undefined;
  const locks = [
    ...places.given.filter((path) => isTerminology(path) && isLock(path)).map(givenLock),
    ...(lock ? [lock] : []),
  ];
  const releases = await projectReleases(hasLock ? { ...places, settings: {} } : places, findings, onProgress);
  if (locks.length + releases.systems.length === 0) return NO_TERMINOLOGY;
  const settings = places.settings.terminology ?? {};
  return opened.get(places.root, [hashOf([JSON.stringify([locks, settings]), releases.stamp])], () => {
    const answers = locks.length > 0 ? mergeAnswers(locks) : undefined;
    return {
      lock,
      settings,
      sources: [heldSource(LOCK_FILE, { answers, releases: releases.systems })],
      withPublished(definitions, own, language) {
        const isWanted = releases.systems.some(({ url }) => mayPublish(url, settings, definitions));
        const fromReleases = (): Answers =>
          answersFromReleases(
            own.entries.map((entry) => own.read(entry)),
            definitions,
            settings.maxCodes ?? DEFAULT_MAX_CODES,
            language,
          );
        const all = answers ?? (isWanted ? fromReleases() : undefined);
        return all ? definitions.with([publishedSource(all, settings, definitions)]) : definitions;
      },
    };
  });
}

/** A release that `--ig` names must be usable. One from igloo.yaml may be missing, since it cannot be committed. */
export async function projectReleases(
  { root, settings, given }: TerminologyPlaces,
  findings: Finding[],
  onProgress: IndexingListener,
): Promise<OpenedReleases> {
  const stated = settings.terminology?.releases ?? [];
  const report = (index: number, cause: string): void => {
    const message = `The release \`${stated[index]}\` is not used, so its codes go unchecked. ${cause}`;
    findings.push(finding(LOCK.release, locateSetting(settings, ['terminology', 'releases', index]), message));
  };
  const paths = stated.map((path) => resolve(root, path));
  paths.forEach((path, index) => existsSync(path) || report(index, 'There is no such file or folder.'));
  const releases = await openReleases(
    [...given.filter(isRelease), ...paths.filter((path) => existsSync(path))],
    onProgress,
  );
  for (const { file, message } of releases.faults) {
    if (!paths.includes(file)) throw new SourceError(`The release ${file} cannot be used. ${message}`);
    report(paths.indexOf(file), message.replaceAll(join(root, '/'), ''));
  }
  return releases;
}

function ownLock(root: string, findings: Finding[]): Lock | undefined {
  const lock = readLockFile(join(root, LOCK_FILE));
  if (!('message' in lock)) return lock;
  const message = `${lock.message} It is not used. Restore it, or make it anew with \`igloo terminology --refresh\`.`;
  findings.push(finding(LOCK.unreadable, { file: LOCK_FILE, line: lock.line }, message));
  return undefined;
}

function givenLock(path: string): Lock {
  const lock = readLockFile(path);
  if ('message' in lock) throw new SourceError(`${path}:${lock.line ?? 1}: ${lock.message}`);
  return lock;
}

import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { compareVersions, versionMatches } from '../fhir/canonical.js';
import { objectOf } from '../fhir/loose-json.js';
import { withoutReleaseSuffix, type PackageRequest } from '../fhir/package-name.js';
import { findRelease } from '../fhir/release.js';
import { manifestIn } from './folder.js';
import { packageFacts } from './package.js';

/** The cache that FHIR's tools share, unless `IGLOO_PACKAGE_CACHE` names another folder. */
export function packageCacheFolder(): string {
  return process.env.IGLOO_PACKAGE_CACHE || join(homedir(), '.fhir', 'packages');
}

/** Where Igloo keeps what it can make again: `IGLOO_CACHE`, or the user's cache folder. */
export function iglooCacheFolder(): string {
  const { IGLOO_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return IGLOO_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'igloo');
}

/** Whether a package's name and version are safe to use in a folder name and in a URL path. */
export function isWellFormed({ packageId, version = 'latest' }: PackageRequest): boolean {
  return /^[a-z0-9][\w.-]*$/i.test(packageId) && /^[a-z0-9*][\w.*+$-]*$/i.test(version);
}

export function isExactVersion(version: string | undefined): version is string {
  return /^\d+\.\d+\.\d/.test(version ?? '');
}

/** The version asked for, else the newest that a wildcard or `latest` accepts, releases before pre-releases. */
export function chooseVersion(wanted: string | undefined, available: string[]): string | undefined {
  if (wanted && available.includes(wanted)) return wanted;
  if (wanted === 'dev') return chooseVersion('current', available);
  const accepted = available
    .filter((version) => /^\d/.test(version) && (!wanted || wanted === 'latest' || versionMatches(wanted, version)))
    .sort(compareVersions);
  return accepted.findLast((version) => !version.includes('-')) ?? accepted.at(-1);
}

/** A package's folder in the cache. Other tools store `x.r4` under the name in its manifest, which may be `x`. */
export function findInCache(request: PackageRequest): string | undefined {
  return findByName(request) ?? findWithoutReleaseSuffix(request);
}

function findWithoutReleaseSuffix({ packageId, version }: PackageRequest): string | undefined {
  const plain = withoutReleaseSuffix(packageId);
  const folder = plain === packageId ? undefined : findByName({ packageId: plain, version });
  const { fhirVersion = '' } = folder ? packageFacts(objectOf(manifestIn(join(folder, 'package')))) : {};
  return findRelease(fhirVersion) === findRelease(packageId.slice(plain.length + 1)) ? folder : undefined;
}

function findByName({ packageId, version }: PackageRequest): string | undefined {
  const cache = packageCacheFolder();
  if (!existsSync(cache)) return undefined;
  const versions = readdirSync(cache)
    .filter((name) => name.startsWith(`${packageId}#`) && hasManifest(join(cache, name)))
    .map((name) => name.slice(packageId.length + 1));
  const chosen = chooseVersion(version, versions);
  return chosen && join(cache, `${packageId}#${chosen}`);
}

/** Writes to a temporary folder and then renames it, so that no tool ever sees a half-written package. */
export function addToCache(
  { packageId, version }: PackageRequest & { version: string },
  files: Map<string, Buffer>,
): string {
  const cache = packageCacheFolder();
  const folder = join(cache, `${packageId}#${version}`);
  mkdirSync(cache, { recursive: true });
  const draft = mkdtempSync(join(cache, '.igloo-'));
  try {
    for (const [name, bytes] of files) {
      const file = join(draft, 'new', 'package', name);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, bytes);
    }
    if (existsSync(folder) && !hasManifest(folder)) renameSync(folder, join(draft, 'broken'));
    renameSync(join(draft, 'new'), folder);
  } catch (error) {
    // Another process may have cached the same package meanwhile.
    if (!hasManifest(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

function hasManifest(folder: string): boolean {
  return existsSync(join(folder, 'package', 'package.json'));
}

import { statSync } from 'node:fs';
import { versionMatches } from '../fhir/canonical.js';
import type { DefinitionSource, SourceFault } from '../fhir/source.js';
import { readPackage } from './archive.js';
import { findInCache, isWellFormed, packageCacheFolder } from './cache.js';
import { isBundled, packageLabel, PackageError, type PackageRequest } from './package.js';
import { downloadPackage, RETRY_MILLISECONDS } from './registry.js';

/** Definitions that can meet a dependency: a package, or a guide that was read from its sources. */
export interface Supply {
  source: DefinitionSource;
  canonical?: string;
  fhirVersion?: string;
  dependencies: readonly Request[];
  /** Its files that could not be read. */
  faults: readonly SourceFault[];
  /** Why it cannot be used after all. */
  refusal?: string;
}

export interface Request extends PackageRequest {
  canonical?: string;
  /** Guessed from URLs, so it is never downloaded. */
  inferred?: boolean;
}

export interface Resolution {
  request: Request;
  /** The package that asked for it, unless the guide itself did. */
  through?: string;
  /** Undefined when it is missing, or when the bundled packs stand in for it. */
  supply?: Supply;
  /** Why it could not be had. */
  missing?: string;
}

const opened = new Map<string, { stamp: string; supply: Promise<Supply> }>();
const refusals = new Map<string, { until: number; error: unknown }>();

/** `readPackage`, remembered for as long as the file or folder is unchanged. */
export function openSupply(path: string): Promise<Supply> {
  const stats = statSync(path, { throwIfNoEntry: false });
  const stamp = `${stats?.ino} ${stats?.ctimeMs} ${stats?.size}`;
  const known = opened.get(path);
  if (known?.stamp === stamp) return known.supply;
  const supply = readPackage(path);
  opened.set(path, { stamp, supply });
  return supply;
}

/**
 * Meets requests, and theirs in turn, nearest first: from the bundled packs, then what is `offered`, then the package
 * cache, then the registry. Whatever is offered meets a request for its name in any version. A dependency's
 * own need of the `asker` is met by the asker itself.
 */
export async function resolveDependencies(
  requests: readonly Request[],
  offered: readonly Supply[],
  asker?: string,
): Promise<Resolution[]> {
  const queue: Resolution[] = requests.map((request) => ({ request }));
  const seen = new Set<string>();
  const resolutions: Resolution[] = [];
  for (const { request, through } of queue) {
    if (seen.has(packageLabel(request)) || (through !== undefined && request.packageId === asker)) continue;
    seen.add(packageLabel(request));
    const resolution = { request, through, ...(await meet(request, offered)) };
    resolutions.push(resolution);
    const { supply } = resolution;
    if (supply) queue.push(...supply.dependencies.map((next) => ({ request: next, through: supply.source.name })));
  }
  return resolutions;
}

/** Whether a package is the one that a request names, whatever its version. */
export function answersTo({ packageId, canonical }: Request, request: Request): boolean {
  if (packageId.toLowerCase() === request.packageId.toLowerCase()) return true;
  return canonical !== undefined && canonical === request.canonical;
}

export function isWantedVersion({ version }: Request, { source }: Supply): boolean {
  return !version || !source.version || !/^\d/.test(version) || versionMatches(version, source.version);
}

async function meet(request: Request, offered: readonly Supply[]): Promise<Pick<Resolution, 'supply' | 'missing'>> {
  if (isBundled(request.packageId)) return {};
  const named = offered.filter(({ source, canonical }) => answersTo({ packageId: source.name, canonical }, request));
  const supply = named.find((each) => isWantedVersion(request, each)) ?? named[0];
  if (supply) return supply.refusal ? { missing: supply.refusal } : { supply };
  if (!isWellFormed(request)) return { missing: 'it is not known by a package name and version' };
  try {
    const cached = findInCache(request);
    if (!cached && request.inferred) return { missing: 'it is not in the package cache' };
    return { supply: await openSupply(cached ?? (await download(request))) };
  } catch (error) {
    return { missing: (error as Error).message.replace(/\.$/, '') };
  }
}

/** A failure is remembered for a while, or each reload of `igloo dev` would wait for the time-out again. */
async function download(request: Request): Promise<string> {
  const key = [process.env.IGLOO_REGISTRY, packageCacheFolder(), packageLabel(request)].join(' ');
  const refusal = refusals.get(key);
  if (refusal && refusal.until > Date.now()) throw refusal.error;
  try {
    return await downloadPackage(request);
  } catch (cause) {
    const error = new PackageError(`it is not in the package cache, and ${(cause as Error).message}`);
    refusals.set(key, { until: Date.now() + RETRY_MILLISECONDS, error });
    throw error;
  }
}

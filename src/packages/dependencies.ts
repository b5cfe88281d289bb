import { statSync } from 'node:fs';
import { compareVersions } from '../fhir/canonical.js';
import { acceptsVersion, isPinned, isSamePackage, packageLabel, type PackageRequest } from '../fhir/package-name.js';
import type { DefinitionSource, SourceFault } from '../fhir/source.js';
import { readPackage } from './archive.js';
import { packVersion } from './bundled.js';
import { findInCache, isExactVersion, isWellFormed, packageCacheFolder } from './cache.js';
import { isBundled, isCorePackage, PackageError } from './package.js';
import { downloadPackage, isRegistryOff, RETRY_MILLISECONDS } from './registry.js';

/** Definitions that can satisfy a dependency: a package, or a guide that was read from its sources. */
export interface Supply {
  source: DefinitionSource;
  canonical?: string;
  fhirVersion?: string;
  dependencies: readonly Request[];
  /** Its files that could not be read. */
  faults: readonly SourceFault[];
  /** The reason why it cannot be used, such as a circular dependency. */
  refusal?: string;
}

export interface Request extends PackageRequest {
  /** The user named it, so no other version may stand in for it. */
  isExplicit?: boolean;
  /** Guessed from URLs, so it is never downloaded. */
  inferred?: boolean;
}

export interface Resolution {
  request: Request;
  /** The package that depends on it; undefined for a direct dependency of the guide. */
  through?: string;
  /** Undefined when it is missing, or when the bundled packs stand in for it. */
  supply?: Supply;
  /** The reason why it is missing; undefined if it was found. */
  missing?: string;
  /** A sentence on what is used in place of the version that was asked for. */
  substitution?: string;
}

const opened = new Map<string, { stamp: string; supply: Promise<Supply> }>();
const downloads = new Map<string, { until: number; folder: Promise<string> }>();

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
 * Resolves dependencies and their own dependencies, breadth first. Each is looked for in `offered` (where another
 * version may be substituted), then the package cache and the registry, then the bundled packs. `guidePackageId` is the guide's
 * package id: a dependency that depends on the guide in turn does not fetch a second copy of it.
 */
export async function resolveDependencies(
  requests: readonly Request[],
  offered: readonly Supply[],
  guidePackageId?: string,
): Promise<Resolution[]> {
  const queue: Resolution[] = requests.map((request) => ({ request }));
  const seen = new Set<string>();
  const resolutions: Resolution[] = [];
  for (const { request, through } of queue) {
    if (seen.has(packageLabel(request)) || (through !== undefined && request.packageId === guidePackageId)) continue;
    seen.add(packageLabel(request));
    const resolution = { request, through, ...(await resolveRequest(request, offered)) };
    resolutions.push(resolution);
    const { supply } = resolution;
    if (supply) queue.push(...supply.dependencies.map((next) => ({ request: next, through: supply.source.name })));
  }
  return resolutions;
}

/** Whether a package is the one that a request names, whatever its version. */
export function matchesRequest({ packageId, canonical }: Request, request: Request): boolean {
  if (isSamePackage(packageId, request.packageId)) return true;
  return canonical !== undefined && canonical === request.canonical;
}

type Outcome = Pick<Resolution, 'supply' | 'missing' | 'substitution'>;

async function resolveRequest(request: Request, offered: readonly Supply[]): Promise<Outcome> {
  if (isCorePackage(request.packageId)) return {};
  const named = offered
    .filter(({ source, canonical }) =>
      matchesRequest({ packageId: source.packageId ?? source.name, canonical }, request),
    )
    .sort((a, b) => compareVersions(b.source.version, a.source.version));
  const wanted = named.find(({ source }) => acceptsVersion(request, source.version));
  const supply = wanted ?? (request.isExplicit ? undefined : named[0]);
  if (supply?.refusal) return { missing: supply.refusal };
  if (wanted) return { supply };
  const bundled = packVersion(request.packageId);
  if (bundled && (!isPinned(request) || acceptsVersion(request, bundled))) return {};
  const standsIn = (what: string): string => `\`${packageLabel(request)}\` is asked for, and ${what} stands in for it`;
  if (supply)
    return { supply, substitution: `${standsIn(`version \`${supply.source.version}\`, which was supplied,`)}.` };
  const outcome = await obtain(request);
  if (!outcome.missing || request.isExplicit || !isBundled(request.packageId)) return outcome;
  return {
    substitution: `${standsIn(`Igloo's own copy, version \`${bundled}\`,`)}: ${outcome.missing}. What only that copy objects to is a warning.`,
  };
}

/**
 * Gets a package from the cache or the registry. For a version that may change, such as `latest` or `1.2.x`, the
 * registry is asked first and the cache is the fallback.
 */
async function obtain(request: Request): Promise<Outcome> {
  if (!isWellFormed(request)) return { missing: 'it is not known by a package name and version' };
  const reasonOf = (error: unknown): string => (error as Error).message.replace(/\.$/, '');
  try {
    const cached = findInCache(request);
    const isSettled = isExactVersion(request.version) || /^(current|dev)\b/.test(request.version ?? '');
    if (cached && (isSettled || request.inferred || isRegistryOff())) return { supply: await openSupply(cached) };
    if (request.inferred) return { missing: 'it is not in the package cache' };
    try {
      return { supply: await openSupply(await download(request)) };
    } catch (error) {
      if (!cached) throw new PackageError(`it is not in the package cache, and ${reasonOf(error)}`);
      const supply = await openSupply(cached);
      const substitution = `\`${packageLabel(request)}\` is asked for, and version \`${supply.source.version}\` from the package cache is used, because ${reasonOf(error)}.`;
      return { supply, substitution };
    }
  } catch (error) {
    return { missing: reasonOf(error) };
  }
}

/**
 * Remembers success or failure for a while, so that each reload of `igloo dev` does not wait for the registry again.
 */
function download(request: Request): Promise<string> {
  const key = [process.env.IGLOO_REGISTRY, packageCacheFolder(), packageLabel(request)].join(' ');
  const known = downloads.get(key);
  if (known && known.until > Date.now()) return known.folder;
  const folder = downloadPackage(request);
  downloads.set(key, { until: Date.now() + RETRY_MILLISECONDS, folder });
  return folder;
}

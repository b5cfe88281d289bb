import { createWriteStream, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { objectOf, textOf } from '../fhir/loose-json.js';
import { isSamePackage, type PackageRequest } from '../fhir/package-name.js';
import type { JsonObject } from '../fhir/types.js';
import { readArchive } from './archive.js';
import { addToCache, chooseVersion, findInCache, isExactVersion, isWellFormed } from './cache.js';
import { Outage, receive, receiveText, StatusError, type HttpRequest } from './http.js';
import { openPackage, PackageError } from './package.js';

export const RETRY_MILLISECONDS = 5 * 60_000;
const LARGEST_MANIFEST_BYTES = 1 << 20;

const outages = new Map<string, { until: number; error: Outage }>();

export function isRegistryOff(): boolean {
  return process.env.IGLOO_REGISTRY?.trim().toLowerCase() === 'off';
}

/** The registries to try in turn: `IGLOO_REGISTRY` (a URL, or `off`), else those that fhir-package-loader uses. */
export async function registryAddresses(): Promise<string[]> {
  if (isRegistryOff()) return [];
  const setting = process.env.IGLOO_REGISTRY?.trim();
  if (setting && /^https?:\/\//i.test(setting) && URL.canParse(setting)) return [setting.replace(/\/+$/, '')];
  if (setting) throw new PackageError(`\`IGLOO_REGISTRY\` is \`${setting}\`, but must be an http(s) URL or \`off\``);
  return defaultAddresses();
}

/**
 * The registries that fhir-package-loader would use, `FPL_REGISTRY` among them. Only the addresses are taken from its
 * client, because it has no time-outs or size limit.
 */
export async function defaultAddresses(): Promise<string[]> {
  const { DefaultRegistryClient } = await import('fhir-package-loader');
  const { clients } = new DefaultRegistryClient({}) as unknown as { clients: { endpoint: string }[] };
  return clients.map(({ endpoint }) => endpoint);
}

/**
 * Downloads the version that the registry gives for a request, unless it is cached, and returns its folder in the
 * cache. On failure it throws a `PackageError` whose message is a clause for the caller to put in a sentence.
 */
export async function downloadPackage(request: PackageRequest): Promise<string> {
  const addresses = await registryAddresses();
  if (addresses.length === 0) throw new PackageError('the registry is switched off');
  if (/^(current|dev)\b/.test(request.version ?? '')) throw new PackageError('registries hold no continuous builds');
  const reasons = new Set<string>();
  for (const address of addresses) {
    const outage = outages.get(address);
    try {
      if (outage && outage.until > Date.now()) throw outage.error;
      return await downloadFrom(address, request);
    } catch (error) {
      if (error instanceof Outage && error !== outage?.error)
        outages.set(address, { until: Date.now() + RETRY_MILLISECONDS, error });
      reasons.add(reasonFor(error as Error));
    }
  }
  throw new PackageError([...reasons].join('; '));
}

function reasonFor(error: Error): string {
  if (hasStatus(error, 404)) return 'the registry has no such package or version';
  if (hasStatus(error, 401, 403)) return `${error.message} (a private registry's token goes in \`FPL_REGISTRY_TOKEN\`)`;
  return error.message.replace(/\.$/, '');
}

function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof StatusError && statuses.includes(error.status);
}

async function downloadFrom(address: string, { packageId, version: wanted }: PackageRequest): Promise<string> {
  const home = `${address}/${packageId}`;
  const listing = isExactVersion(wanted) ? undefined : await readListing(home);
  const version = listing ? versionIn(listing, wanted) : wanted;
  if (!version || !isWellFormed({ packageId, version })) throw new Error('the registry has no such version');
  const cached = findInCache({ packageId, version });
  if (cached) return cached;
  const scratch = mkdtempSync(join(tmpdir(), 'igloo-download-'));
  try {
    const archive = join(scratch, `${packageId}-${version}.tgz`);
    // A FHIR registry serves the archive at the version's address. An npm registry lists where it is.
    if (address === npmRegistry() || !(await saveIfArchive(`${home}/${version}`, archive))) {
      const { versions } = listing ?? (await readListing(home).catch(emptyIfAbsent));
      const listed = textOf(objectOf(objectOf(objectOf(versions)[version]).dist).tarball);
      await save(new URL(listed ?? `${home}/-/${packageId}-${version}.tgz`, home).href, archive);
    }
    const files = await readArchive(archive);
    const manifest = files.get('package.json');
    const { name } = openPackage(new Map(manifest && [['package.json', () => manifest]]), packageId).source;
    if (!isSamePackage(name, packageId)) throw new Error(`the registry sent \`${name}\` instead`);
    return addToCache({ packageId, version }, files);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** `latest` is the version that the registry tags so, which need not be the highest. */
function versionIn(listing: JsonObject, wanted = 'latest'): string | undefined {
  return (
    textOf(objectOf(listing['dist-tags'])[wanted]) ?? chooseVersion(wanted, Object.keys(objectOf(listing.versions)))
  );
}

async function readListing(url: string): Promise<JsonObject> {
  const text = await receiveText(requestFor(url));
  try {
    return objectOf(JSON.parse(text));
  } catch {
    throw new Error("the registry's list of versions is not JSON");
  }
}

function emptyIfAbsent(error: unknown): JsonObject {
  if (hasStatus(error, 404)) return {};
  throw error;
}

function save(url: string, file: string): Promise<void> {
  return pipeline(receive(requestFor(url)), createWriteStream(file));
}

/** Downloads a URL. Returns false if it is not found, or is the version's JSON manifest, as on an npm registry. */
async function saveIfArchive(url: string, file: string): Promise<boolean> {
  try {
    await save(url, file);
  } catch (error) {
    if (hasStatus(error, 404, 405)) return false;
    throw error;
  }
  return statSync(file).size > LARGEST_MANIFEST_BYTES || !/^\s*\{/.test(readFileSync(file, 'latin1'));
}

function npmRegistry(): string | undefined {
  return process.env.FPL_REGISTRY?.trim().replace(/\/+$/, '') || undefined;
}

/** The token goes only to the registry that the user named, never to a host that a listing points at. */
function requestFor(url: string): HttpRequest {
  const named = npmRegistry() ?? process.env.IGLOO_REGISTRY?.trim() ?? '';
  const isNamed = URL.canParse(named) && new URL(named).origin === new URL(url).origin;
  return {
    url,
    peer: 'the registry',
    token: isNamed ? process.env.FPL_REGISTRY_TOKEN?.trim() : undefined,
    silenceSeconds: Number(process.env.IGLOO_REGISTRY_TIMEOUT),
  };
}

import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Response } from 'undici';
import { LIMITS } from '../fhir/limits.js';
import { isJsonObject } from '../fhir/types.js';
import { readArchive } from './archive.js';
import { addToCache, chooseVersion, isWellFormed } from './cache.js';
import { openPackage, PackageError, type PackageRequest } from './package.js';
import { openConnections, unreachable } from './proxy.js';

const SILENCE_SECONDS = 15;
export const RETRY_MILLISECONDS = 5 * 60_000;

/** No answer at all, so the next package need not wait for one either. */
class Outage extends Error {}

const outages = new Map<string, { until: number; error: Outage }>();

/** The registries to try in turn: `IGLOO_REGISTRY` (a URL, or `off`), else those that fhir-package-loader uses. */
export async function registryAddresses(): Promise<string[]> {
  const setting = process.env.IGLOO_REGISTRY?.trim();
  if (setting?.toLowerCase() === 'off') return [];
  if (setting && /^https?:\/\//i.test(setting) && URL.canParse(setting)) return [setting.replace(/\/+$/, '')];
  if (setting) throw new PackageError(`\`IGLOO_REGISTRY\` is \`${setting}\`, but must be an http(s) URL or \`off\``);
  return defaultAddresses();
}

/** Read from the client's settings: it has no time-outs or size limit, so it does not make the requests. */
export async function defaultAddresses(): Promise<string[]> {
  const { DefaultRegistryClient } = await import('fhir-package-loader');
  const { clients } = new DefaultRegistryClient({}) as unknown as { clients: { endpoint: string }[] };
  return clients.map(({ endpoint }) => endpoint);
}

/** Puts a package in the cache and returns its folder. The message of a `PackageError` says why not, as a clause. */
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
      reasons.add((error as Error).message.replace(/\.$/, ''));
    }
  }
  throw new PackageError([...reasons].join('; '));
}

async function downloadFrom(address: string, { packageId, version: wanted }: PackageRequest): Promise<string> {
  const scratch = mkdtempSync(join(tmpdir(), 'igloo-download-'));
  try {
    const isExact = wanted !== undefined && /^\d+\.\d+\.\d/.test(wanted);
    const version = isExact ? wanted : chooseVersion(wanted, await listVersions(`${address}/${packageId}`));
    if (!version || !isWellFormed({ packageId, version })) throw new Error('the registry has no such version');
    const archive = join(scratch, `${packageId}-${version}.tgz`);
    await pipeline(receive(`${address}/${packageId}/${version}`), createWriteStream(archive));
    const files = await readArchive(archive);
    const manifest = files.get('package.json');
    const { name } = openPackage(new Map(manifest && [['package.json', () => manifest]]), packageId).source;
    if (name.toLowerCase() !== packageId.toLowerCase()) throw new Error(`the registry sent \`${name}\` instead`);
    return addToCache({ packageId, version }, files);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function listVersions(url: string): Promise<string[]> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of receive(url)) chunks.push(chunk);
  try {
    const listing: unknown = JSON.parse(Buffer.concat(chunks).toString());
    return isJsonObject(listing) && isJsonObject(listing.versions) ? Object.keys(listing.versions) : [];
  } catch {
    throw new Error("the registry's list of versions is not JSON");
  }
}

/** The time-out is on silence, not on the whole: a large package may take long on a slow line. */
async function* receive(url: string): AsyncGenerator<Uint8Array> {
  const seconds = Number(process.env.IGLOO_REGISTRY_TIMEOUT) || SILENCE_SECONDS;
  const { fetch } = await import('undici');
  const dispatcher = await openConnections();
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(), seconds * 1000);
  let response: Response | undefined;
  try {
    response = await fetch(url, { signal: silence.signal, dispatcher });
    if (response.status === 404) throw new PackageError('the registry has no such package or version');
    if (!response.ok || !response.body) throw new PackageError(`the registry answered with status ${response.status}`);
    let size = 0;
    for await (const chunk of response.body) {
      timer.refresh();
      if ((size += chunk.length) > LIMITS.unpackedBytes) throw new PackageError('the download is past the size limit');
      yield chunk;
    }
  } catch (error) {
    if (error instanceof PackageError) throw error;
    const silent = silence.signal.aborted ? `the registry was silent for ${seconds} s` : undefined;
    if (response) throw new PackageError(silent ?? 'the download was cut off');
    throw new Outage(silent ?? unreachable(error));
  } finally {
    clearTimeout(timer);
    await dispatcher.destroy();
  }
}

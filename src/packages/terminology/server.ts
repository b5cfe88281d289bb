// Connects the terminology client to the network, with the proxies and retries of every other download.
import type { JsonObject } from '../../fhir/types.js';
import { TerminologyClient } from '../../terminology/server/client.js';
import { receiveText, StatusError } from '../http.js';
import { PackageError } from '../package.js';

const SILENCE_SECONDS = 60;
const FHIR_JSON = 'application/fhir+json';

/** A server's base address as it is stored and shown. Throws PackageError for one that is not fit for that. */
export function serverAddress(given: string): string {
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new PackageError('--tx takes the http(s) address of a FHIR terminology server.');
  if (url.username || url.password || url.search || url.hash)
    throw new PackageError('--tx takes an address without a password, `?` or `#`. Put a token in IGLOO_TX_TOKEN.');
  return url.href.replace(/\/+$/, '');
}

export function connectTo(address: string, parameters: readonly JsonObject[] = []): TerminologyClient {
  const base = serverAddress(address);
  const token = process.env.IGLOO_TX_TOKEN?.trim() || undefined;
  const silenceSeconds = Number(process.env.IGLOO_TX_TIMEOUT) || SILENCE_SECONDS;
  const parse = (text: string): unknown => {
    try {
      return JSON.parse(text.replace(/^\uFEFF/, ''));
    } catch {
      return undefined;
    }
  };
  return new TerminologyClient(async (path, json) => {
    const headers = { accept: FHIR_JSON, ...(json && { 'content-type': FHIR_JSON }) };
    const request = { url: path ? `${base}/${path}` : base, peer: 'the server', token, headers, silenceSeconds };
    try {
      return { status: 200, body: parse(await receiveText({ ...request, body: json && JSON.stringify(json) })) };
    } catch (error) {
      if (!(error instanceof StatusError)) throw error;
      // A server may quote the token when it refuses it.
      return { status: error.status, body: parse(token ? error.body.replaceAll(token, '…') : error.body) };
    }
  }, parameters);
}

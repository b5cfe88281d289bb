import { setTimeout as sleep } from 'node:timers/promises';
import type { Response } from 'undici';
import { LIMITS } from '../fhir/limits.js';
import { PackageError } from './package.js';
import { openConnections, unreachable } from './proxy.js';

const SILENCE_SECONDS = 15;
const TRIES = 4;
const FIRST_WAIT_MILLISECONDS = 250;
const LONGEST_WAIT_SECONDS = 60;

export interface HttpRequest {
  url: string;
  /** What messages call the other side: "the registry". */
  peer: string;
  /** A bearer token. No message quotes it, and a redirect to another origin drops it. */
  token?: string;
  headers?: Record<string, string>;
  /** Makes the request a POST. */
  body?: string;
  silenceSeconds?: number;
}

/** No answer at all, so the next request need not wait for one either. */
export class Outage extends PackageError {}

/** An answer with a status other than success. */
export class StatusError extends PackageError {
  constructor(
    message: string,
    readonly status: number,
    readonly retryAfter: string | null,
    readonly body: string,
  ) {
    super(message);
  }
}

/** A successful answer's body. A busy or failing server is asked again. A `PackageError` says why not, as a clause. */
export async function* receive(request: HttpRequest): AsyncGenerator<Uint8Array> {
  for (let tries = 1; ; tries++) {
    try {
      return yield* receiveOnce(request);
    } catch (error) {
      const isPassing = error instanceof StatusError && (error.status === 429 || error.status >= 500);
      if (!isPassing || tries === TRIES) throw error;
      const wait = askedWait(error.retryAfter) ?? FIRST_WAIT_MILLISECONDS * 2 ** (tries - 1);
      if (wait > LONGEST_WAIT_SECONDS * 1000)
        throw new Outage(`${error.message}, and asks for a wait of ${Math.ceil(wait / 1000)} s`);
      await sleep(wait);
    }
  }
}

export async function receiveText(request: HttpRequest): Promise<string> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of receive(request)) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}

/** `Retry-After` holds seconds or a date (RFC 9110, section 10.2.3). */
function askedWait(header: string | null): number | undefined {
  const wait = header && /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header ?? '') - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

/** The time-out is on silence, not on the whole: a large package may take long on a slow line. */
async function* receiveOnce({
  url,
  peer,
  token,
  headers,
  body,
  silenceSeconds,
}: HttpRequest): AsyncGenerator<Uint8Array> {
  const seconds = silenceSeconds || SILENCE_SECONDS;
  const { fetch } = await import('undici');
  const dispatcher = await openConnections();
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(), seconds * 1000);
  let response: Response | undefined;
  try {
    response = await fetch(url, {
      method: body === undefined ? 'GET' : 'POST',
      headers: { ...headers, ...(token && { authorization: `Bearer ${token}` }) },
      body,
      signal: silence.signal,
      dispatcher,
    });
    const { ok, status } = response;
    const refusal: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      timer.refresh();
      if ((size += chunk.length) > LIMITS.unpackedBytes) throw new PackageError('the download is past the size limit');
      if (ok) yield chunk;
      else refusal.push(chunk);
    }
    if (ok) return;
    const message = `${peer} answered with status ${status}`;
    throw new StatusError(message, status, response.headers.get('retry-after'), Buffer.concat(refusal).toString());
  } catch (error) {
    if (error instanceof PackageError) throw error;
    const silent = silence.signal.aborted ? `${peer} was silent for ${seconds} s` : undefined;
    if (response) throw new PackageError(silent ?? 'the download was cut off');
    throw new Outage(silent ?? unreachable(error, peer));
  } finally {
    clearTimeout(timer);
    await dispatcher.destroy();
  }
}

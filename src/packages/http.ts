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
  /** The name of the server in error messages, such as "the registry". */
  peer: string;
  /** A bearer token. No message quotes it, and a redirect to another origin drops it. */
  token?: string;
  headers?: Record<string, string>;
  /** Makes the request a POST. */
  body?: string;
  silenceSeconds?: number;
}

/** The server is unavailable, so callers can skip further requests to it for a while. */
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

/**
 * Streams the body of a successful response, retrying after status 429 or 5xx. On failure it throws a `PackageError`
 * whose message is a clause for the caller to put in a sentence.
 */
export async function* receive(request: HttpRequest): AsyncGenerator<Uint8Array> {
  for (let tries = 1; ; tries++) {
    try {
      return yield* receiveOnce(request);
    } catch (error) {
      const isTransient = error instanceof StatusError && (error.status === 429 || error.status >= 500);
      if (!isTransient || tries === TRIES) throw error;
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

/** Times out when no data arrives for a while, not on total time: a large package may take long on a slow line. */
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
    const errorBody: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      timer.refresh();
      if ((size += chunk.length) > LIMITS.unpackedBytes) throw new PackageError('the download is past the size limit');
      if (ok) yield chunk;
      else errorBody.push(chunk);
    }
    if (ok) return;
    const message = `${peer} answered with status ${status}`;
    throw new StatusError(message, status, response.headers.get('retry-after'), Buffer.concat(errorBody).toString());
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

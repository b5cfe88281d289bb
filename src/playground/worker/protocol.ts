import type { Api } from './api.js';

export type Method = keyof Api;

export interface Call<M extends Method = Method> {
  guide: string;
  method: M;
  args: Parameters<Api[M]>;
}

/** `definitions` and `script` name the file that did not load; `crash` gives the error, `runaway` the seconds. */
export interface Failure {
  kind: 'definitions' | 'script' | 'crash' | 'runaway';
  detail: string;
}

/** Each call ends in a result or a failure. Meanwhile the worker says whether the time is its own or the network's. */
export type Reply = { result: unknown } | { failure: Failure } | { progress: 'started' | 'working' | 'downloading' };

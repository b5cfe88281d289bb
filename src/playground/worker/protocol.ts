import type { Api } from './api.js';

export type Method = keyof Api;

/** What the reader has changed of the definitions. Every call carries it, so a new worker needs no setting up. */
export interface Additions {
  /** Changes whenever anything else here does. */
  revision: number;
  /** FSH, or a definition as JSON or XML. */
  text: string;
  /** Packages, value sets and code systems, each with a number that is never used again. */
  files: { id: number; file: File }[];
  /** The address of the playground folder of another release of the guide. */
  releaseFolder?: string;
}

export interface Call<M extends Method = Method> {
  guide: string;
  additions?: Additions;
  method: M;
  args: Parameters<Api[M]>;
}

/** `definitions`, `format` and `script` name the file at fault; `crash` gives the error, `runaway` the seconds. */
export interface Failure {
  kind: 'definitions' | 'format' | 'script' | 'crash' | 'runaway';
  detail: string;
}

export class WorkerFailure extends Error {
  constructor(readonly failure: Failure) {
    super(failure.detail);
  }
}

/** Gives what an `import()` gives, or fails in a way that tells the reader which script did not load. */
export function loadScript<Module>(name: string, importing: Promise<Module>): Promise<Module> {
  return importing.catch(() => Promise.reject(new WorkerFailure({ kind: 'script', detail: name })));
}

/** How far a report on many files has come. */
export interface SurveyProgress {
  resources: number;
  /** Of all the files' bytes, from 0 to 1. */
  fraction: number;
}

/** Each call ends in a result or a failure. Meanwhile the worker says whether it is computing or waiting for data. */
export type Reply =
  | { result: unknown }
  | { failure: Failure }
  | { progress: 'started' | 'working' | 'downloading'; survey?: SurveyProgress };

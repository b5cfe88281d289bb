import { closest } from '../fhir/suggest.js';
import type { TypeModel } from '../fhir/type-model.js';
import { didYouMean, quoteList } from '../issues/wording.js';
import { Refusal } from './refusal.js';
import { BASE_PLACEHOLDER, splitRequestLine } from './request-line.js';

export interface Parameter {
  /** As written, with its modifiers and chain: `subject:Patient.identifier`. */
  name: string;
  /** Percent-decoded, but with FHIR's own escapes still in it. */
  value: string;
}

/** The `type` of a request for the server's CapabilityStatement. */
export const METADATA = 'metadata';

export interface FhirRequest {
  type: string;
  id?: string;
  version?: string;
  /** The operation's name, including the `$`. */
  operation?: string;
  parameters: Parameter[];
}

const FORMS =
  'Write a search such as `Patient?name=ada`, a read such as `Patient/[id]`, `metadata` or `Patient/[id]/$everything`.';

/** Reads a request as guides print it: the method and the base are optional, and it may run over several lines. */
export function parseRequest(text: string, model: TypeModel): FhirRequest {
  const { method, target } = splitRequestLine(text);
  if (method.toUpperCase() !== 'GET') {
    throw new Refusal('not-supported', `\`${method}\` is not supported: only \`GET\` requests run here. ${FORMS}`);
  }
  const [path = '', ...query] = target.split('?');
  const parameters = [...new URLSearchParams(query.join('?'))].map(([name, value]) => ({ name, value }));
  return { ...parsePath(path, model), parameters };
}

function parsePath(path: string, model: TypeModel): Omit<FhirRequest, 'parameters'> {
  const steps = path.replaceAll('%24', '$').split('/').filter(Boolean);
  const hasBase = [/^https?:$/i, BASE_PLACEHOLDER].some((base) => base.test(steps[0] ?? ''));
  if (steps.at(-1) === METADATA && !steps.some((step) => model.resource(step))) return { type: METADATA };
  const names = model.resourceTypeNames();
  const typeAt = hasBase ? steps.findIndex((step) => names.includes(step)) : 0;
  const [type, ...rest] = steps.slice(typeAt);
  if (type === undefined) throw new Refusal('invalid', `The request names no resource type. ${FORMS}`);
  requireResourceType(type, model);
  const operation = rest.at(-1)?.startsWith('$') ? rest.pop() : undefined;
  const [id, history, version] = rest;
  if (rest.length === 3 && history === '_history' && !operation) return { type, id, version };
  if (rest.length > 1 || id?.startsWith('_'))
    throw new Refusal('not-supported', `\`${[type, ...rest].join('/')}\` is not supported. ${FORMS}`);
  return { type, id, operation };
}

export function requireResourceType(name: string, model: TypeModel): void {
  if (model.resource(name)) return;
  const suggestion = didYouMean(closest(name, model.resourceTypeNames()));
  throw new Refusal('not-supported', `\`${name}\` is not a resource type of this FHIR version.${suggestion}`);
}

export function requestUrl({ type, id, operation, parameters }: FhirRequest, base: string): string {
  const encode = (text: string): string => encodeURIComponent(text).replace(/%3A|%2F|%2C/g, decodeURIComponent);
  const query = parameters.map(({ name, value }) => `${encode(name)}=${encode(value)}`).join('&');
  return [base, type, id, operation].filter(Boolean).join('/') + (query && `?${query}`);
}

/** Splits at each separator that no backslash escapes. The parts keep their escapes, since they may be split again. */
export function splitValue(value: string, separator: ',' | '|' | '$'): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < value.length; at++) {
    if (value[at] === '\\') at++;
    else if (value[at] === separator) {
      parts.push(value.slice(start, at));
      start = at + 1;
    }
  }
  return [...parts, value.slice(start)];
}

export function unescapeValue(value: string): string {
  return value.replace(/\\([\\,|$])/g, '$1');
}

/** The value of a parameter that may not repeat. Throws a Refusal if it does. */
export function singleValue(parameters: readonly Parameter[], name: string): string | undefined {
  const given = parameters.filter((parameter) => parameter.name === name && parameter.value !== '');
  if (given.length > 1) throw new Refusal('invalid', `\`${name}\` is given ${given.length} times. Give it once.`);
  return given[0]?.value;
}

/** Like `singleValue`, but also refuses a value that is not in `allowed`. */
export function oneOf(parameters: readonly Parameter[], name: string, allowed: readonly string[]): string | undefined {
  const value = singleValue(parameters, name);
  if (value === undefined || allowed.includes(value)) return value;
  throw new Refusal('invalid', `\`${value}\` is not ${quoteList(allowed, 'or')}.`).about(name);
}

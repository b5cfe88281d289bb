// The lock: a guide's recorded answers as JSON, sorted and with one code on a line, so that a change diffs well.
import { findNodeAtLocation, parseTree, type ParseError } from 'jsonc-parser';
import { isJsonObject, type JsonObject, type JsonPointer } from '../../fhir/types.js';
import { mergeAnswers, type Answers } from './answers.js';

export const LOCK_VERSION = 1;

export interface Lock extends Answers {
  /** The addresses of the servers that answered. */
  servers: string[];
  /** The expansion parameters that they were given, as `Parameters.parameter`. */
  parameters: JsonObject[];
}

/** The text is not a lock that this Igloo can read. The message is a sentence. */
export class LockError extends Error {
  constructor(
    message: string,
    readonly line = 1,
  ) {
    super(message);
  }
}

/** A type's name, with `?` if it may be absent; a list; or an object, where the key `*` stands for any key. */
type Shape = string | [Shape] | { [field: string]: Shape };

const VALUE_SET = { url: 'string', digest: 'string?' };
const LISTED = { code: 'string', display: 'string?', inactive: 'boolean?', abstract: 'boolean?' };
/** The fields of a lock, in the order in which they are written. A list may be absent if it is empty. */
const SHAPE: Shape = {
  lockVersion: 'number',
  servers: ['string'],
  parameters: ['object'],
  codeSystems: ['string'],
  expansions: [
    {
      ...VALUE_SET,
      version: 'string?',
      title: 'string?',
      copyright: 'string?',
      uses: ['string'],
      complete: 'boolean',
      total: 'number?',
      codes: { '*': [LISTED] },
    },
  ],
  memberships: [{ ...VALUE_SET, system: 'string?', version: 'string?', code: 'string', member: 'boolean' }],
  codes: [
    {
      system: 'string',
      version: 'string?',
      ...LISTED,
      exists: 'boolean',
      otherDisplays: ['string'],
      wrongDisplays: ['string'],
    },
  ],
};

export function writeLock(lock: Lock): string {
  const sorted = { ...lock, ...mergeAnswers([lock]), lockVersion: LOCK_VERSION };
  return `${write(sorted, SHAPE, '')}\n`;
}

/** Writes an object that has a `code` on one line, and the fields of any object in the order of its shape. */
function write(value: unknown, shape: Shape, indent: string): string {
  if (typeof shape === 'string') return JSON.stringify(value);
  const inner = `${indent}  `;
  const block = (lines: string[], [open, close]: string): string =>
    lines.length === 0
      ? `${open}${close}`
      : `${open}\n${lines.map((line) => inner + line).join(',\n')}\n${indent}${close}`;
  if (Array.isArray(shape))
    return block(
      (value as unknown[]).map((item) => write(item, shape[0], inner)),
      '[]',
    );
  const object = value as JsonObject;
  const fields = Object.keys('*' in shape ? object : shape).filter((field) => object[field] !== undefined);
  if ('code' in shape) return `{ ${fields.map((field) => `"${field}": ${JSON.stringify(object[field])}`).join(', ')} }`;
  return block(
    fields.map(
      (field) => `${JSON.stringify(field)}: ${write(object[field], (shape['*'] ?? shape[field]) as Shape, inner)}`,
    ),
    '{}',
  );
}

/** Throws LockError. */
export function readLock(text: string): Lock {
  const lineAt = (offset = 0): number => text.slice(0, offset).split('\n').length;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    const errors: ParseError[] = [];
    parseTree(text, errors, { disallowComments: true });
    const cause = /^<{7} /m.test(text)
      ? 'The lock has an unresolved merge conflict.'
      : 'The lock is not well-formed JSON.';
    throw new LockError(cause, lineAt(errors[0]?.offset));
  }
  const version = isJsonObject(value) ? value.lockVersion : undefined;
  if (typeof version !== 'number') throw new LockError('It is not a terminology lock: it has no `lockVersion`.');
  if (version !== LOCK_VERSION)
    throw new LockError(
      `The lock has version ${version} of the format, and this Igloo reads version ${LOCK_VERSION}. Upgrade Igloo.`,
    );
  const fault = shapeFault(value, SHAPE, []);
  if (fault) {
    const tree = parseTree(text);
    const node = tree && (findNodeAtLocation(tree, [...fault.at]) ?? findNodeAtLocation(tree, fault.at.slice(0, -1)));
    throw new LockError(`In the lock, \`${fault.at.join('.')}\` must be ${fault.expected}.`, lineAt(node?.offset));
  }
  const {
    servers = [],
    parameters = [],
    codeSystems = [],
    expansions = [],
    memberships = [],
    codes = [],
  } = value as Partial<Lock>;
  return {
    servers,
    parameters,
    codeSystems,
    expansions: expansions.map((one) => ({ ...one, uses: one.uses ?? [] })),
    memberships,
    codes,
  };
}

function shapeFault(value: unknown, shape: Shape, at: JsonPointer): { at: JsonPointer; expected: string } | undefined {
  if (typeof shape === 'string') {
    const type = shape.replace('?', '');
    const fits = (value !== null && typeof value === type) || (value === undefined && type !== shape);
    return fits ? undefined : { at, expected: `of the type ${type}` };
  }
  let parts: [key: string | number, shape: Shape][];
  if (Array.isArray(shape)) {
    if (!Array.isArray(value)) return value === undefined ? undefined : { at, expected: 'a list' };
    parts = value.map((_, index) => [index, shape[0]]);
  } else {
    if (!isJsonObject(value)) return { at, expected: 'an object' };
    parts = '*' in shape ? Object.keys(value).map((key) => [key, shape['*'] as Shape]) : Object.entries(shape);
  }
  for (const [key, inner] of parts) {
    const fault = shapeFault((value as JsonObject)[key], inner, [...at, key]);
    if (fault) return fault;
  }
  return undefined;
}

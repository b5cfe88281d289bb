import { LIMITS } from '../fhir/limits.js';
import { isJsonObject, type ElementDefinition, type JsonObject, type JsonValue } from '../fhir/types.js';
import type { Generation } from './generation.js';

type Test = (value: JsonValue | undefined) => boolean;

const isText: Test = (value) => typeof value === 'string';
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const objectWith =
  (fields: Record<string, Test>): Test =>
  (value) =>
    isJsonObject(value) && Object.entries(fields).every(([key, test]) => value[key] === undefined || test(value[key]));

// A null stands for a value that has only extensions.
const isTexts = listOf((value) => value === null || isText(value));
const isExtensions = listOf((value) => isJsonObject(value) && isText(value.url));
const isObjects = listOf(isJsonObject);
const isTypeExtensions: Test = (value) =>
  isExtensions(value) && listOf(objectWith({ valueUrl: isText, valueUri: isText }))(value);

/** The fields that generation reads, with what each must be. The validator reports on the rest. */
const FIELDS: [string, Test, string][] = [
  ['id', isText, 'a string'],
  ['sliceName', isText, 'a string'],
  ['contentReference', isText, 'a string'],
  ['definition', isText, 'a string'],
  ['comment', isText, 'a string'],
  ['requirements', isText, 'a string'],
  ['min', (value) => Number.isInteger(value) && Number(value) >= 0, 'a whole number, 0 or more'],
  [
    'max',
    (value) => typeof value === 'string' && /^(\*|\d+)$/.test(value),
    'a string that holds `*` or a whole number',
  ],
  [
    'type',
    listOf(objectWith({ code: isText, profile: isTexts, targetProfile: isTexts, extension: isTypeExtensions })),
    'a list of types, each with a `code`, whose `profile` and `targetProfile` are lists of URLs',
  ],
  ['base', objectWith({ path: isText }), 'an object with a `path`'],
  ['slicing', objectWith({ discriminator: isObjects }), 'an object whose `discriminator` is a list'],
  ['binding', objectWith({ description: isText, additional: isObjects, extension: isExtensions }), 'a binding'],
  ['extension', isExtensions, 'a list of extensions, each with a `url`'],
  ['constraint', isObjects, 'a list of objects'],
  ['mapping', isObjects, 'a list of objects'],
  ['example', isObjects, 'a list of objects'],
  ['code', isObjects, 'a list of codings'],
  ['alias', isTexts, 'a list of strings'],
  ['condition', isTexts, 'a list of strings'],
  ['valueAlternatives', isTexts, 'a list of URLs'],
];

const isHeader = objectWith({
  url: isText,
  type: isText,
  baseDefinition: isText,
  extension: isExtensions,
  mapping: isObjects,
  differential: objectWith({ element: Array.isArray }),
});

/** The differential's elements, once they are known to have the shape that the types promise. */
export function wellFormedDifferential(generation: Generation): ElementDefinition[] {
  const { structure } = generation;
  if (!isHeader(structure as unknown as JsonObject)) {
    const reason =
      'Its `url`, `type` and `baseDefinition` must be strings, and its `extension`, `mapping` and `differential.element` lists.';
    throw generation.refusal({}, 'malformed', reason);
  }
  const { differential, snapshot } = structure;
  const elements = differential?.element ?? [];
  // With nothing to generate it from, a snapshot that is malformed cannot be replaced.
  const flaw = !differential && Array.isArray(snapshot?.element) && snapshot.element.map(flawOf).find(Boolean);
  if (flaw)
    throw generation.refusal({}, 'malformed', `It has no differential, and its snapshot has a faulty element. ${flaw}`);
  return elements.map((element: unknown, index) => {
    const reason = flawOf(element);
    if (reason === undefined) return element as ElementDefinition;
    const name = isJsonObject(element) ? (element.id ?? element.path) : undefined;
    const id = typeof name === 'string' ? name : `differential.element[${index}]`;
    const mended = withPlainBounds(element);
    if (!isWellFormed(mended)) throw generation.refusal({ id, index }, 'malformed', reason);
    generation.note({ id, index }, 'malformed', reason);
    return mended;
  });
}

/** `"min": "1"` and `"max": 1` are faults, but leave no doubt. */
function withPlainBounds(element: unknown): unknown {
  if (!isJsonObject(element)) return element;
  const mended = { ...element };
  if (typeof mended.min === 'string' && /^\d+$/.test(mended.min)) mended.min = Number(mended.min);
  if (typeof mended.max === 'number') mended.max = String(mended.max);
  return mended;
}

function flawOf(element: unknown): string | undefined {
  if (!isJsonObject(element) || typeof element.path !== 'string') return 'Every element needs a `path`.';
  const steps = element.path.split('.');
  if (steps.includes('')) return `The path \`${element.path}\` has an empty step.`;
  if (steps.length > LIMITS.nestingDepth) return `The path is more than ${LIMITS.nestingDepth} steps deep.`;
  const flawed = FIELDS.find(([key, test]) => element[key] !== undefined && !test(element[key]));
  return flawed && `Its \`${flawed[0]}\` must be ${flawed[2]}.`;
}

export function isWellFormed(element: unknown): element is ElementDefinition {
  return flawOf(element) === undefined;
}

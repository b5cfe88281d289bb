// Definitions are users' JSON. This checks that they have the shape that the TypeScript types promise.
import { LIMITS } from '../fhir/limits.js';
import { isJsonObject, type ElementDefinition, type JsonObject, type JsonValue } from '../fhir/types.js';
import type { Generation } from './generation.js';
import { hasShapeOf } from './stated-values.js';

type Test = (value: JsonValue | undefined) => boolean;

const isText: Test = (value) => typeof value === 'string';
const isFlag: Test = (value) => typeof value === 'boolean';
const isCount: Test = (value) => Number.isInteger(value) && Number(value) >= 0;
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const objectWith =
  (fields: Record<string, Test>, required: string[] = []): Test =>
  (value) =>
    isJsonObject(value) &&
    Object.entries(fields).every(([key, test]) =>
      value[key] === undefined ? !required.includes(key) : test(value[key]),
    );

// In a list of primitives, null stands for a value that has only extensions (json.html#primitive).
const isTexts = listOf((value) => value === null || isText(value));
const isExtensions: Test = listOf(
  objectWith(
    {
      url: isText,
      extension: (value) => isExtensions(value),
      valueUrl: isText,
      valueUri: isText,
      valueCanonical: isText,
      valueString: isText,
      valueCode: isText,
    },
    ['url'],
  ),
);
const isExtensible = objectWith({ extension: isExtensions });
const isCompanions = listOf((value) => value === null || isExtensible(value));

const isType = objectWith({
  code: isText,
  profile: isTexts,
  _profile: isCompanions,
  targetProfile: isTexts,
  _targetProfile: isCompanions,
  aggregation: listOf(isText),
  versioning: isText,
  extension: isExtensions,
});
const isSlicing = objectWith({
  discriminator: listOf(objectWith({ type: isText, path: isText }, ['type', 'path'])),
  rules: isText,
  ordered: isFlag,
});
const isBinding = objectWith({
  strength: isText,
  valueSet: isText,
  description: isText,
  additional: listOf(objectWith({ purpose: isText, valueSet: isText, usage: listOf(isJsonObject) })),
  extension: isExtensions,
});
const isConstraint = objectWith({
  key: isText,
  severity: isText,
  human: isText,
  expression: isText,
  source: isText,
  extension: isExtensions,
});

type Shape = [test: Test, description: string];

const each = (keys: string, shape: Shape): [string, Shape][] => keys.split(' ').map((key) => [key, shape]);

/** The fields that snapshots and profile checks read, with what each must be. The validator reports on the rest. */
const FIELDS = new Map<string, Shape>([
  ...each('id sliceName contentReference short label definition comment requirements', [isText, 'a string']),
  ...each('mustSupport mustHaveValue isModifier isSummary', [isFlag, '`true` or `false`']),
  ...each('min maxLength', [isCount, 'a whole number, 0 or more']),
  ...each('mapping example code', [listOf(isExtensible), 'a list of objects']),
  ...each('alias condition valueAlternatives', [isTexts, 'a list of strings']),
  ['max', [(max) => typeof max === 'string' && /^(\*|\d+)$/.test(max), 'a string that holds `*` or a whole number']],
  [
    'type',
    [listOf(isType), 'a list of types, each with a `code`, whose `profile` and `targetProfile` are lists of URLs'],
  ],
  ['base', [objectWith({ path: isText }), 'an object with a `path`']],
  ['slicing', [isSlicing, 'an object whose `discriminator` is a list, each entry with a `type` and a `path`']],
  ['binding', [isBinding, 'an object whose `strength` and `valueSet` are strings, and whose `extension` is a list']],
  ['extension', [isExtensions, 'a list of extensions, each with a `url`']],
  [
    'constraint',
    [
      listOf(isConstraint),
      'a list of objects whose `key` and `expression` are strings, and whose `extension` is a list',
    ],
  ],
]);

const HEADER = new Map<string, Shape>([
  ...each('url type baseDefinition', [isText, 'a string']),
  ['extension', [isExtensions, 'a list of extensions, each with a `url`']],
  ['mapping', [listOf(isJsonObject), 'a list of objects']],
  ['differential', [objectWith({ element: Array.isArray }), 'an object whose `element` is a list']],
]);

export function isWellFormed(element: unknown): element is ElementDefinition {
  return isJsonObject(element) && !pathFault(element.path) && malformedKeys(element, FIELDS).length === 0;
}

/** Throws if the definition's own fields, which say what it is and what it builds on, have the wrong shape. */
export function checkHeader(generation: Generation): void {
  const [key] = malformedKeys(generation.structure as unknown as JsonObject, HEADER);
  if (key) throw generation.fault({}, 'malformed', mustBe(key, HEADER));
  const { differential, snapshot } = generation.structure;
  const isListed = isJsonObject(snapshot) && Array.isArray(snapshot.element) && snapshot.element.length > 0;
  if (!differential && snapshot !== undefined && !isListed) {
    throw generation.fault({}, 'malformed', 'It has no differential, and its `snapshot` has no list of elements.');
  }
}

/** The elements without their malformed fields, by position. One that cannot be placed at all is undefined. */
export function wellFormedElements(
  view: 'differential' | 'snapshot',
  generation: Generation,
): (ElementDefinition | undefined)[] {
  return (generation.structure[view]?.element ?? []).map((written: unknown, index) => {
    const misshapen = misshapenValues(written, generation);
    if (isWellFormed(written) && misshapen.length === 0) return written;
    const element = isJsonObject(written) ? { ...written } : {};
    const name = [element.id, element.path].find(isText) as string | undefined;
    const place = { id: name ?? `${view}.element[${index}]`, index: view === 'differential' ? index : undefined };
    for (const key of misshapen) {
      generation.skip(place, 'malformed', `Its \`${key}\` does not have the JSON shape of that type.`);
      delete element[key];
    }
    for (const key of malformedKeys(element, FIELDS)) {
      const value = element[key];
      // `"min": "1"`, `"max": 1` and a profile that is not in a list are faults, but what they mean is clear.
      element[key] = key === 'min' && typeof value === 'string' && value !== '' ? Number(value) : value;
      if (key === 'max' && typeof value === 'number') element.max = String(value);
      if (key === 'type' && Array.isArray(value)) element.type = value.map(withListedProfiles);
      if (FIELDS.get(key)?.[0](element[key])) generation.note(place, 'malformed', mustBe(key, FIELDS));
      else {
        generation.skip(place, 'malformed', mustBe(key, FIELDS));
        delete element[key];
      }
    }
    // The id still says where the element belongs, which keeps the rules of a slice inside that slice.
    const id = typeof element.id === 'string' ? element.id : '';
    const sliceName = /:([^.]+)$/.exec(id)?.[1];
    if (sliceName) element.sliceName ??= sliceName;
    const fault = pathFault(element.path);
    if (fault) {
      generation.skip(place, 'malformed', fault);
      element.path = id.replace(/:[^.]*/g, '');
    }
    return isWellFormed(element) ? element : undefined;
  });
}

/** The keys of the fixed values, patterns and limits that are not values of the type in their name. */
function misshapenValues(element: unknown, { definitions: { model } }: Generation): string[] {
  if (!isJsonObject(element)) return [];
  return Object.keys(element).filter((key) => {
    const name = /^(?:fixed|pattern|minValue|maxValue)([A-Z]\w*)$/.exec(key)?.[1];
    if (!name || element[key] === undefined) return false;
    return !hasShapeOf(model.type(name) ?? model.type(name.charAt(0).toLowerCase() + name.slice(1)), element[key]);
  });
}

function withListedProfiles(type: JsonValue): JsonValue {
  if (!isJsonObject(type)) return type;
  const bare = ['profile', 'targetProfile'].filter((key) => isText(type[key]));
  return { ...type, ...Object.fromEntries(bare.map((key) => [key, [type[key] as string]])) };
}

function malformedKeys(holder: JsonObject, shapes: Map<string, Shape>): string[] {
  return Object.keys(holder).filter((key) => holder[key] !== undefined && shapes.get(key)?.[0](holder[key]) === false);
}

function mustBe(key: string, shapes: Map<string, Shape>): string {
  return `Its \`${key}\` must be ${shapes.get(key)?.[1]}.`;
}

function pathFault(path: JsonValue | undefined): string | undefined {
  if (typeof path !== 'string') return 'Every element needs a `path`.';
  const steps = path.split('.');
  if (steps.includes('')) return `The path \`${path}\` has an empty step.`;
  return steps.length > LIMITS.nestingDepth ? `The path is more than ${LIMITS.nestingDepth} steps deep.` : undefined;
}

import { objectOf, objectsOf, textOf, textsOf } from '../fhir/loose-json.js';
import type { JsonObject } from '../fhir/types.js';
import { both, changeOf, compatible, forBoth, forReceivers, forSenders, impactOf, membersChanged } from './change.js';
import { shown, within, wordingChanged, type Change, type Pair } from './change.js';
import { unversioned, type Sides } from './sides.js';

interface CodesChanged {
  /** Each as `system#code`. */
  removed: string[];
  added: string[];
  /** False if other codes may have come or gone, because a value set cannot be listed offline. */
  isComplete: boolean;
}

/** The codes that one value set has and the other certainly lacks. */
export function codesChanged(valueSets: Pair<string>, sides: Sides): CodesChanged {
  const expansions = both(valueSets, (canonical, side) => sides[side].terminology.expand(canonical));
  let isComplete = expansions.before.gaps.length + expansions.after.gaps.length === 0;
  const onlyIn = (side: keyof Sides, other: keyof Sides): string[] => {
    const listed = new Set(expansions[other].codes.map(({ system, code }) => `${system}#${code}`));
    return expansions[side].codes.flatMap(({ system, code }) => {
      if (listed.has(`${system}#${code}`)) return [];
      const { answer } = sides[other].terminology.contains(valueSets[other], { system, code });
      isComplete &&= answer !== 'unknown';
      return answer === 'no' ? `${system}#${code}` : [];
    });
  };
  const [removed, added] = [onlyIn('before', 'after'), onlyIn('after', 'before')];
  return { removed, added, isComplete };
}

export function compareValueSets(valueSets: Pair<JsonObject>, sides: Sides): Change[] {
  const urls = both(valueSets, ({ url }) => textOf(url) ?? '');
  const { removed, added, isComplete } = codesChanged(urls, sides);
  const [narrower, wider] = [impactOf(true, false), impactOf(false, true)];
  const changes = [
    ...changeOf('codes', removed, undefined, forSenders('codesRemoved')),
    ...changeOf('codes', undefined, added, forReceivers('codesAdded')),
  ];
  if (isComplete) return changes;
  // Where the codes cannot be listed, the rules that select them are compared (valueset.html#compositions).
  const rules = (part: string): Pair<string[]> => {
    const known = new Set([...removed, ...added]);
    return both(valueSets, ({ compose }) =>
      objectsOf(objectOf(compose)[part])
        .flatMap(rulesOf)
        .filter((rule) => !known.has(rule)),
    );
  };
  return [
    ...changes,
    ...membersChanged('include', rules('include'), narrower, wider),
    ...membersChanged('exclude', rules('exclude'), wider, narrower),
  ];
}

/** One text for each code that an include or exclude lists, or one for all that it selects. */
function rulesOf({ system, version, concept, filter, valueSet }: JsonObject): string[] {
  const conditions = [
    ...objectsOf(filter).map(({ property, op, value }) => textsOf([property, op, value]).join(' ')),
    ...unversioned(valueSet),
  ].sort();
  const codes = objectsOf(concept).map(({ code }) => `${textOf(system)}#${shown(code)}`);
  const subjects = codes.length > 0 ? codes : [textsOf([system, version]).join('|')];
  return subjects.map((subject) => [subject, ...conditions].filter(Boolean).join(' & '));
}

export function compareCodeSystems(systems: Pair<JsonObject>): Change[] {
  const { before, after } = systems;
  const concepts = both(systems, ({ concept }) => new Map(conceptsIn(concept)));
  const isSensitive = both(systems, ({ caseSensitive }) => caseSensitive === true);
  // A code that is missing from a fragment or an example may still exist (codesystem-content-mode).
  const removal =
    after.content === 'complete' || after.content === undefined
      ? forSenders('codesRemoved')
      : compatible('unlistedCodes');
  return [
    ...changeOf(
      'content',
      before.content,
      after.content,
      impactOf(after.content === 'complete', before.content === 'complete'),
    ),
    ...changeOf(
      'caseSensitive',
      isSensitive.before,
      isSensitive.after,
      impactOf(isSensitive.after, isSensitive.before),
    ),
    ...changeOf('hierarchy', before.hierarchyMeaning ?? 'is-a', after.hierarchyMeaning ?? 'is-a', forBoth('meaning')),
    ...membersChanged(
      'codes',
      both(concepts, (all) => all.keys()),
      removal,
      compatible('codesDefined'),
    ),
    ...[...concepts.after].flatMap(([code, concept]) => {
      const old = concepts.before.get(code);
      return old ? within(code, compareConcepts({ before: old, after: concept })) : [];
    }),
  ];
}

function compareConcepts(concepts: Pair<JsonObject>): Change[] {
  const { before, after } = concepts;
  const properties = both(concepts, ({ property }) =>
    objectsOf(property).map(({ code, ...value }) => `${shown(code)} = ${shown(Object.values(value))}`),
  );
  return [
    ...changeOf('display', before.display, after.display, compatible('wording')),
    ...changeOf('hierarchy', before.parent, after.parent, compatible('valueSetsShow')),
    ...membersChanged('conceptProperty', properties, compatible('valueSetsShow'), compatible('valueSetsShow')),
    ...wordingChanged(concepts, ['definition', 'designation']),
  ];
}

function conceptsIn(concepts: unknown, parent?: string): [string, JsonObject][] {
  return objectsOf(concepts).flatMap((concept): [string, JsonObject][] => {
    const code = shown(concept.code) ?? '';
    return [[code, { ...concept, parent }], ...conceptsIn(concept.concept, code)];
  });
}

// `_include` and `_revinclude`: https://hl7.org/fhir/search.html#include
import { closest } from '../fhir/suggest.js';
import type { SearchParameter } from '../fhir/types.js';
import { didYouMean } from '../issues/wording.js';
import { about, mapOrRefuse, Refusal } from './refusal.js';
import { requireResourceType, type Parameter } from './request.js';
import type { SearchParameters } from './search-parameters.js';
import type { ResourceStore, Stored } from './store.js';

interface Inclusion {
  isReverse: boolean;
  /** It has the `:iterate` modifier, so it applies to included resources too, not only to matches. */
  iterates: boolean;
  /** The resources that `source` refers to through this inclusion's search parameter. */
  targetsOf(source: Stored): Stored[];
}

export function isInclusion({ name }: Parameter): boolean {
  return /^_(rev)?include(:|$)/.test(name);
}

/** Returns a function that finds the resources to include with a page of matches. */
export function compileInclusions(
  asked: readonly Parameter[],
  parameters: SearchParameters,
  store: ResourceStore,
): (matches: readonly Stored[]) => Stored[] {
  const inclusions = mapOrRefuse(
    asked.filter(({ value }) => value !== ''),
    (each) => about(each.name, () => readInclusion(each, parameters, store)),
  );
  return (matches) => {
    const all = new Set(matches);
    for (
      let [latest, rules] = [matches, inclusions];
      latest.length > 0;
      rules = rules.filter((each) => each.iterates)
    ) {
      const found = rules.flatMap((rule) => reached(rule, latest, store));
      latest = [...new Set(found)].filter((each) => !all.has(each));
      for (const each of latest) all.add(each);
    }
    return [...all].slice(matches.length);
  };
}

function reached({ isReverse, targetsOf }: Inclusion, from: readonly Stored[], store: ResourceStore): Stored[] {
  if (!isReverse) return from.flatMap(targetsOf);
  const urls = new Set(from.map(({ fullUrl }) => fullUrl));
  return store.current().filter((source) => targetsOf(source).some(({ fullUrl }) => urls.has(fullUrl)));
}

function readInclusion({ name, value }: Parameter, parameters: SearchParameters, store: ResourceStore): Inclusion {
  const [, modifier] = name.split(':');
  // STU3 calls `:iterate` `:recurse`.
  if (modifier !== undefined && modifier !== 'iterate' && modifier !== 'recurse')
    throw new Refusal('not-supported', `\`:${modifier}\` is not supported on it. Its one modifier is \`:iterate\`.`);
  const [type = '', code = type === '*' ? '*' : '', target, ...rest] = value.split(':');
  if (code === '' || rest.length > 0)
    throw new Refusal('invalid', `\`${value}\` is not \`Type:parameter\`, \`Type:parameter:Target\` or \`*\`.`);
  for (const each of [type, target ?? '*']) if (each !== '*') requireResourceType(each, store.definitions.model);
  const references = (of: string): SearchParameter[] =>
    parameters.of(of).filter((each) => each.type === 'reference' && each.expression);
  const named = code === '*' ? undefined : parameters.find(type, code, 'reference');
  if (code !== '*' && (named?.type !== 'reference' || !named.expression)) {
    const hint = didYouMean(
      closest(
        code,
        references(type).map((each) => each.code),
      ),
    );
    throw new Refusal('invalid', `\`${code}\` is not a reference parameter of \`${type}\`.${hint}`);
  }
  return {
    isReverse: name.startsWith('_rev'),
    iterates: modifier !== undefined,
    targetsOf: (source) =>
      (type !== '*' && type !== source.type ? [] : named ? [named] : references(source.type))
        .flatMap((parameter) => parameters.references(parameter, source.node, store))
        .flatMap((reference) => store.follow(reference) ?? [])
        .filter((found) => target === undefined || found.type === target),
  };
}

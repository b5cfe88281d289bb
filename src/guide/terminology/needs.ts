// What a guide needs from a terminology server or a release.
import { Definitions } from '../../fhir/definitions.js';
import { listed, objectsOf, textsOf } from '../../fhir/loose-json.js';
import { asJson, type JsonObject, type Resource, type StructureDefinition, type ValueSet } from '../../fhir/types.js';
import { withImports } from '../../terminology/asked-value-set.js';
import { openQuestions, valueSetKey, type AskedValueSet, type Question } from '../../terminology/questions.js';
import { holdsTerminology } from '../../terminology/sources.js';
import type { Terminology } from '../../terminology/terminology.js';
import type { KnownValueSet } from '../../terminology/value-set.js';
import type { Checker } from '../../validator/checker.js';
import { termsOf } from '../../validator/rules/terminology/binding-terms.js';
import type { Artifact } from '../model.js';

/** The definitions as they would be with no release and no lock. */
export function withoutTerminology(definitions: Definitions): Definitions {
  const sources = definitions.sources.filter((source) => !holdsTerminology(source));
  return new Definitions(definitions.release, sources, definitions);
}

/** The value sets that the guide defines, binds or takes answers from, and that the definitions alone cannot list. */
export function neededValueSets(
  own: readonly Resource[],
  definitions: Definitions,
  terminology: Terminology,
): AskedValueSet[] {
  const valueSets = new Set<KnownValueSet>();
  const resources = new Set(own.map((resource) => definitions.normalise(resource)));
  for (const resource of resources) {
    const scope = terminology.within(resource as ValueSet);
    if (resource.resourceType === 'ValueSet') valueSets.add(terminology.valueSet(resource as ValueSet));
    for (const canonical of answerValueSets(asJson(resource))) valueSets.add(scope.valueSet(canonical));
    const { snapshot, differential } = resource as StructureDefinition;
    for (const { binding, type } of listed((snapshot ?? differential)?.element)) {
      for (const { valueSet } of binding ? termsOf(binding) : []) valueSets.add(scope.valueSet(valueSet));
      // An extension or a datatype's profile from a dependency has bindings that no snapshot of the guide shows.
      for (const canonical of listed(type).flatMap(({ profile }) => textsOf(profile))) {
        const profile = definitions.structure(canonical);
        if (profile) resources.add(profile);
      }
    }
  }
  const asked = [...valueSets]
    .flatMap(({ edition }) => [...withImports(edition)])
    .filter(({ needsServer, resource }) => needsServer && !resource.url?.startsWith('#'))
    .map((edition) => edition.asked);
  return [...new Map(asked.map((one) => [valueSetKey(one), one])).values()];
}

function answerValueSets({ item }: JsonObject): string[] {
  return objectsOf(item).flatMap((one) => [...textsOf(one.answerValueSet), ...answerValueSets(one)]);
}

/** The questions that validating an artifact leaves open. */
export function questionsIn({ resource, example }: Artifact, checker: Checker): Question[] {
  // A snapshot only repeats the codes of the profile's ancestors.
  const { snapshot, ...stated } = asJson(resource);
  return openQuestions(checker.check(stated, { profiles: example?.profiles, fixes: false }).root);
}

// The bodies of requests to a FHIR terminology server (terminology-service.html, and HL7's Terminology Ecosystem IG).
// They hold codes, displays and the definitions of value sets, and nothing else of an instance.
import { parseCanonical } from '../../fhir/canonical.js';
import { textOf } from '../../fhir/loose-json.js';
import { asJson, type JsonObject } from '../../fhir/types.js';
import type { AskedValueSet, Question } from '../questions.js';

/** The expansion parameters that `$validate-code` takes too. */
const SHARED_PARAMETERS = /^((check-|force-)?system-version|(default|check|force)-valueset-version|displayLanguage)$/;
/** Igloo sets these itself, or they would leave out codes that are members. */
const OWN_PARAMETERS = /^(url|valueSet|count|offset|filter|excludeNested|activeOnly|excludeNotForUI|limitedExpansion)$/;

export function parametersOf(parameter: JsonObject[]): JsonObject {
  return { resourceType: 'Parameters', parameter };
}

export function expandRequest(
  valueSet: AskedValueSet,
  page: { offset: number; count: number },
  given: readonly JsonObject[],
): JsonObject {
  return parametersOf([
    ...valueSetParameters(valueSet),
    { name: 'count', valueInteger: page.count },
    { name: 'offset', valueInteger: page.offset },
    // A server cannot page through a nested expansion.
    { name: 'excludeNested', valueBoolean: true },
    ...given.filter(({ name }) => !OWN_PARAMETERS.test(String(name))),
  ]);
}

/** The resource type whose `$validate-code` answers a question. */
export function operationType({ valueSet }: Question): 'ValueSet' | 'CodeSystem' {
  return valueSet ? 'ValueSet' : 'CodeSystem';
}

/** What is the same for all the questions about one value set, which a batch states once. */
export function sharedParameters({ valueSet }: Question, given: readonly JsonObject[]): JsonObject[] {
  return [
    ...(valueSet ? valueSetParameters(valueSet) : []),
    ...given.filter(({ name }) => SHARED_PARAMETERS.test(String(name))),
  ];
}

export function codeParameters(
  { valueSet, system, version, code, display }: Question,
  given: readonly JsonObject[],
): JsonObject[] {
  if (valueSet && system !== undefined) return [{ name: 'coding', valueCoding: { system, version, code } }];
  if (valueSet)
    return [
      { name: 'code', valueCode: code },
      { name: 'inferSystem', valueBoolean: true },
    ];
  const asked = version ?? defaultVersion(system, given);
  return [
    { name: 'url', valueUri: system },
    { name: 'code', valueCode: code },
    ...(asked === undefined ? [] : [{ name: 'version', valueString: asked }]),
    ...(display === undefined ? [] : [{ name: 'display', valueString: display }]),
  ];
}

function valueSetParameters({ url: canonical, definition, dependencies }: AskedValueSet): JsonObject[] {
  const { url, version } = parseCanonical(canonical);
  if (definition)
    return [
      { name: 'valueSet', resource: asJson(definition) },
      ...dependencies.map((one) => ({ name: 'tx-resource', resource: asJson(one) })),
    ];
  return [
    { name: 'url', valueUri: url },
    ...(version === undefined ? [] : [{ name: 'valueSetVersion', valueString: version }]),
  ];
}

/** R4's `CodeSystem/$validate-code` has no `system-version`, so the version that it names is passed as `version`. */
function defaultVersion(system: string | undefined, given: readonly JsonObject[]): string | undefined {
  return given
    .filter(({ name }) => name === 'system-version' || name === 'force-system-version')
    .map(({ valueCanonical, valueUri, valueString }) =>
      parseCanonical(textOf(valueCanonical ?? valueUri ?? valueString) ?? ''),
    )
    .find(({ url }) => url === system)?.version;
}

// How settled a guide or a definition is: https://hl7.org/fhir/versions.html#std-process
import { CORE_STRUCTURE } from '../../fhir/canonical.js';
import { objectsOf, textOf } from '../../fhir/loose-json.js';
import type { JsonObject } from '../../fhir/types.js';
import type { GuideMetadata } from '../model.js';

const STANDARDS_STATUS = `${CORE_STRUCTURE}structuredefinition-standards-status`;
const MATURITY = `${CORE_STRUCTURE}structuredefinition-fmm`;

/** Resources of these types only inform, so they have no standing of their own (HL7's guidance on maturity). */
const INFORMATIVE_TYPES = new Set(
  `ChargeItemDefinition Citation ConditionDefinition Evidence EvidenceReport EvidenceVariable ExampleScenario
  ObservationDefinition TestScript`.split(/\s+/),
);

export type Standing = Pick<GuideMetadata, 'standardsStatus' | 'maturity'>;

/** The standards status and the maturity level that a resource states in its extensions. */
export function standingOf({ extension }: JsonObject): Standing {
  const find = (url: string): JsonObject | undefined => objectsOf(extension).find((each) => each.url === url);
  const level = String(find(MATURITY)?.valueInteger);
  return {
    standardsStatus: textOf(find(STANDARDS_STATUS)?.valueCode),
    maturity: /^\d+$/.test(level) ? Number(level) : undefined,
  };
}

/** The extensions that give a definition whichever of the guide's standards status and maturity it does not state. */
export function inheritedStanding(definition: JsonObject, { standardsStatus, maturity }: Standing): JsonObject[] {
  if (INFORMATIVE_TYPES.has(String(definition.resourceType))) return [];
  const stated = new Set(objectsOf(definition.extension).map(({ url }) => url));
  const offered: JsonObject[] = [
    ...(maturity === undefined ? [] : [{ url: MATURITY, valueInteger: maturity }]),
    ...(standardsStatus === undefined ? [] : [{ url: STANDARDS_STATUS, valueCode: standardsStatus }]),
  ];
  return offered.filter(({ url }) => !stated.has(url));
}

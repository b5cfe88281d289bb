// How settled a guide or a definition is: https://hl7.org/fhir/versions.html#std-process
import { CORE_STRUCTURE } from '../../fhir/canonical.js';
import { objectsOf, textOf } from '../../fhir/loose-json.js';
import type { JsonObject } from '../../fhir/types.js';
import type { GuideMetadata } from '../model.js';

const STANDARDS_STATUS = `${CORE_STRUCTURE}structuredefinition-standards-status`;
const MATURITY = `${CORE_STRUCTURE}structuredefinition-fmm`;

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

import { asJson, type ElementDefinition } from '../fhir/types.js';
import { keepWrittenNumber, writtenNumber } from '../formats/exact-number.js';

const DECIMALS = ['fixedDecimal', 'patternDecimal', 'minValueDecimal', 'maxValueDecimal', 'defaultValueDecimal'];

/** A decimal's spelling (`1.50`) is kept by the object that holds it, so a copy must get it from where the value came. */
export function keepDecimals(copy: ElementDefinition, origins: () => (ElementDefinition | undefined)[]): void {
  for (const key of DECIMALS) {
    const value = asJson(copy)[key];
    if (value === undefined) continue;
    const origin = origins().find((element) => element && asJson(element)[key] === value);
    const written = origin && writtenNumber(origin, key);
    if (written !== undefined) keepWrittenNumber(copy, key, written);
  }
}

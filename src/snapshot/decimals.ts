import { asJson, type ElementDefinition } from '../fhir/types.js';
import { keepWrittenNumber, writtenNumber } from '../formats/exact-number.js';

const DECIMALS = ['fixedDecimal', 'patternDecimal', 'minValueDecimal', 'maxValueDecimal', 'defaultValueDecimal'];

/**
 * Keeps the precision of decimals such as `1.50` (datatypes.html#decimal). Their written form is stored for the object
 * that was parsed, so a copy of an element has to take it over from the element that the value came from.
 */
export function keepDecimals(copy: ElementDefinition, origins: () => (ElementDefinition | undefined)[]): void {
  for (const key of DECIMALS) {
    const value = asJson(copy)[key];
    if (value === undefined) continue;
    const origin = origins().find((element) => element && asJson(element)[key] === value);
    const written = origin && writtenNumber(origin, key);
    if (written !== undefined) keepWrittenNumber(copy, key, written);
  }
}

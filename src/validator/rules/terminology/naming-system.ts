import { NAMING_SYSTEM } from '../../../issues/rules/terminology.js';
import type { Check } from '../../context.js';
import { quote } from '../../../issues/wording.js';

const FORMS = new Map<string | undefined, [RegExp, string]>([
  ['oid', [/^[0-2](\.(0|[1-9]\d*))+$/, 'numbers and dots, without `urn:oid:`']],
  ['uuid', [/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/, 'hexadecimal in lower case, without `urn:uuid:`']],
  ['uri', [/^[a-z][a-z\d+.-]*:\S+$/i, 'an absolute URI']],
]);

/** A `uniqueId` must have the form of its `type` (namingsystem-definitions.html#NamingSystem.uniqueId.type). */
export const checkNamingSystem: Check = (system, context) => {
  for (const uniqueId of system.all('uniqueId')) {
    const [type, value] = [uniqueId.text('type'), uniqueId.child('value')];
    const [form, expected] = FORMS.get(type) ?? [];
    if (!form || typeof value?.value !== 'string' || form.test(value.value)) continue;
    context.report(
      NAMING_SYSTEM.uniqueId,
      value,
      `An identifier of type ${quote(type)} is ${expected}, which ${quote(value.value)} is not.`,
    );
  }
};

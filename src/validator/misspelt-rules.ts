// Nothing reads a property or code that a profile's author has misspelt, so its rule would be lost without a word.
// The names are those of every release: https://hl7.org/fhir/elementdefinition.html
import { objectOf, objectsOf, textOf } from '../fhir/loose-json.js';
import { closest } from '../fhir/suggest.js';
import { asJson, type JsonObject, type StructureDefinition } from '../fhir/types.js';
import { didYouMean, quote, quoteList } from '../issues/wording.js';
import type { SkippedRule } from './element-rules.js';

interface Spelling {
  properties: string[];
  codes?: Record<string, string[]>;
  parts?: Record<string, Spelling>;
}

const words = (text: string): string[] => text.split(/\s+/);

const ELEMENT: Spelling = {
  properties: words(`path representation sliceName sliceIsConstraining label code slicing short definition comment
    requirements alias min max base contentReference type meaningWhenMissing orderMeaning example maxLength condition
    constraint mustHaveValue valueAlternatives mustSupport isModifier isModifierReason isSummary binding mapping`),
  parts: {
    slicing: {
      properties: words('discriminator description ordered rules'),
      codes: { rules: words('closed open openAtEnd') },
    },
    type: {
      properties: words('code profile targetProfile aggregation versioning'),
      codes: { versioning: words('either independent specific') },
    },
    constraint: {
      properties: words('key requirements severity suppress human expression xpath source'),
      codes: { severity: words('error warning') },
    },
    binding: {
      properties: words('strength description valueSet additional'),
      codes: { strength: words('required extensible preferred example descriptive') },
    },
  },
};
const ALLOWED_ANYWHERE =
  /^(_.+|id|extension|modifierExtension|fhir_comments|(fixed|pattern|minValue|maxValue|defaultValue)[A-Z].*)$/;

/** What the differential of a definition in the engine's shape states in words that FHIR does not have. */
export function misspeltRules(structure: StructureDefinition): SkippedRule[] {
  const { url: profile, differential, snapshot } = structure;
  const json = asJson(structure);
  const meantDifferential = !differential && !snapshot && closest('differential', Object.keys(json));
  const reasons = meantDifferential
    ? [unknown(meantDifferential, ['differential'])]
    : faultsIn(objectOf(differential), { properties: ['element'] });
  return [
    ...reasons.map((reason) => ({ profile, reason })),
    ...objectsOf(objectOf(differential).element).flatMap((element) => {
      const elementId = textOf(element.id) ?? textOf(element.path);
      return faultsIn(element, ELEMENT).map((reason) => ({ profile, elementId, reason }));
    }),
  ];
}

function faultsIn(json: JsonObject, { properties, codes, parts }: Spelling): string[] {
  return Object.entries(json).flatMap(([key, value]) => {
    if (value === undefined) return [];
    if (!properties.includes(key)) return ALLOWED_ANYWHERE.test(key) ? [] : [unknown(key, properties)];
    const [allowed, part] = [codes?.[key], parts?.[key]];
    if (allowed && typeof value === 'string' && !allowed.includes(value))
      return [`Its ${quote(key)} is ${quote(value)}, but must be ${quoteList(allowed)}.`];
    return part ? objectsOf([value].flat()).flatMap((each) => faultsIn(each, part)) : [];
  });
}

function unknown(key: string, properties: readonly string[]): string {
  return `FHIR has no property ${quote(key)} there.${didYouMean(closest(key, properties))}`;
}

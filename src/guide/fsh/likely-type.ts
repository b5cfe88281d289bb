import type { TypeInfo, TypeModel } from '../../fhir/type-model.js';

/** The datatypes that national guides commonly profile. */
const DATATYPES = `Address Annotation Attachment CodeableConcept Coding ContactPoint Dosage HumanName Identifier Meta
  Period Quantity Range Ratio Reference Signature Timing`.split(/\s+/);

/**
 * Guesses the type that a missing profile constrains: the one that has the most of the elements named in the FSH rules'
 * `paths`. A tie goes to the type whose name appears in the earliest of `names`. Undefined if still tied.
 */
export function likelyType(paths: readonly string[], names: readonly string[], model: TypeModel): string | undefined {
  const steps = [...new Set(paths.map((path) => /^\w*/.exec(path)?.[0] ?? ''))];
  const fit = ({ elements, properties }: TypeInfo): number =>
    steps.filter((step) => elements.has(step) || properties.has(step)).length;
  const types = [...model.resourceTypeNames(), ...DATATYPES].flatMap((name) => model.type(name) ?? []);
  const most = Math.max(...types.map(fit));
  const fitting = types.filter((type) => fit(type) === most).map(({ name }) => name);
  if (fitting.length === 1) return fitting[0];
  fitting.sort((a, b) => b.length - a.length);
  return names
    .map((name) => name.replace(/^.*\/|[^a-z]/gi, '').toLowerCase())
    .map((letters) => fitting.find((type) => letters.includes(type.toLowerCase())))
    .find(Boolean);
}

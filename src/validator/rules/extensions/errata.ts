// Where HL7's own definitions, guides and tools use an extension otherwise than its definition says.
import { CORE_STRUCTURE } from '../../../fhir/canonical.js';

function byUrl(table: Record<string, string>): Map<string, string> {
  return new Map(Object.entries(table).map(([name, value]) => [CORE_STRUCTURE + name, value]));
}

const UNSTATED_CONTEXTS = byUrl({
  'capabilitystatement-expectation': 'Element',
  'capabilitystatement-prohibited': 'Element',
  'narrative-language-control': 'ElementDefinition',
  'narrative-source-control': 'ElementDefinition',
  regex: 'ElementDefinition.type',
  'structuredefinition-fhir-type': 'ElementDefinition.type',
  'structuredefinition-normative-version': 'Element',
  'structuredefinition-standards-status-reason': 'DomainResource',
});

const UNSTATED_TYPES = byUrl({
  // Defined as strings, but HL7's validator writes integers, and so its readers expect them.
  'operationoutcome-issue-col': 'integer',
  'operationoutcome-issue-line': 'integer',
  'structuredefinition-fhir-type': 'uri',
});

/** DICOM and HL7's tools define extensions under these URLs, and Igloo does not have them all. */
const UNBUNDLED_PREFIXES = [
  'http://nema.org/',
  'http://hl7.org/fhir/tools/StructureDefinition/',
  'http://hl7.org/fhir/build/StructureDefinition/',
];

/** HL7's own files carry these, though no published package defines them. */
const UNPUBLISHED = [
  'contentReferenceProfile',
  'definition',
  'instance-description',
  'instance-name',
  'structuredefinition-expression',
  'structuredefinition-implements',
].map((name) => CORE_STRUCTURE + name);

export function unstatedContext(url: string): string | undefined {
  return UNSTATED_CONTEXTS.get(url);
}

/** Many contexts in HL7's extension pack give as their first FHIR version what is meant as their last. */
export function hasFaultyVersionLimits(url: string): boolean {
  return url.startsWith(CORE_STRUCTURE);
}

export function allowsUnstatedType(url: string, typeName: string | undefined): boolean {
  return typeName !== undefined && UNSTATED_TYPES.get(url) === typeName;
}

/** Its definition allows one, but a narrative has one for each part that it links. */
export function repeatsByDesign(url: string): boolean {
  return url === `${CORE_STRUCTURE}textLink`;
}

/** Such an extension is reported as unchecked where any other would be an error. */
export function isDefinedElsewhere(url: string): boolean {
  return UNPUBLISHED.includes(url) || UNBUNDLED_PREFIXES.some((start) => url.startsWith(start));
}

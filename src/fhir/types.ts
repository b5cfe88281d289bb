import type * as r5 from 'fhir/r5.js';

// Definitions of every release are held in R5's shape, which R4 and R4B already fit; STU3 is upgraded on reading.
export type {
  Bundle,
  CodeSystem,
  Coding,
  ElementDefinition,
  ElementDefinitionBinding,
  ElementDefinitionConstraint,
  ElementDefinitionType,
  Extension,
  ImplementationGuide,
  OperationDefinition,
  OperationOutcome,
  OperationOutcomeIssue,
  SearchParameter,
  StructureDefinition,
  ValueSet,
} from 'fhir/r5.js';

export type JsonValue = string | number | boolean | null | JsonValue[] | JsonObject;

export interface JsonObject {
  [key: string]: JsonValue | undefined;
}

/** Property names and array indexes from the root of a resource's JSON form, whichever format it was read from. */
export type JsonPointer = readonly (string | number)[];

/** Any resource, in its JSON form. */
export interface Resource {
  resourceType: string;
  id?: string;
}

export interface CanonicalResources {
  StructureDefinition: r5.StructureDefinition;
  ValueSet: r5.ValueSet;
  CodeSystem: r5.CodeSystem;
  ConceptMap: r5.ConceptMap;
  NamingSystem: r5.NamingSystem;
  SearchParameter: r5.SearchParameter;
  OperationDefinition: r5.OperationDefinition;
  CompartmentDefinition: r5.CompartmentDefinition;
  CapabilityStatement: r5.CapabilityStatement;
  Questionnaire: r5.Questionnaire;
  ImplementationGuide: r5.ImplementationGuide;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isResource(value: unknown): value is Resource & JsonObject {
  return isJsonObject(value) && typeof value.resourceType === 'string';
}

/** Views a typed FHIR value as plain JSON, for code that walks it by name. */
export function asJson(value: object): JsonObject {
  return value as JsonObject;
}

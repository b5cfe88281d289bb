export type { Definitions } from './fhir/definitions.js';
export { parseResource } from './formats/read.js';
export { loadDefinitions, type LoadOptions } from './packages/load.js';
export { generateSnapshot, SnapshotError } from './snapshot/generate.js';
export { createValidator, type ValidateOptions, type Validator, type ValidatorOptions } from './validator/validator.js';

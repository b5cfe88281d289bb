export { loadDefinitions } from './packages/load.js';
export { createValidator } from './validator/validator.js';
export { parseResource } from './formats/read.js';
export { generateSnapshot, SnapshotError } from './snapshot/generate.js';
export type { Definitions } from './fhir/definitions.js';

// The least that a script must do to validate with Medplum. Plain JavaScript, so that no loader adds to its start-up.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { indexStructureDefinitionBundle, validateResource } from '@medplum/core';
import { readJson } from '@medplum/definitions';

indexStructureDefinitionBundle(readJson('fhir/r4/profiles-types.json'));
indexStructureDefinitionBundle(readJson('fhir/r4/profiles-resources.json'));

/**
 * @param {Buffer} bytes
 * @returns {unknown} Its issues; Medplum throws them when there is an error.
 */
export function validateWithMedplum(bytes) {
  try {
    return validateResource(JSON.parse(bytes.toString()));
  } catch (error) {
    return error;
  }
}

const [, script = '', file = ''] = process.argv;
if (import.meta.url === pathToFileURL(script).href) console.log(validateWithMedplum(readFileSync(file)));

// Usage: one-pass.mjs igloo|fhir-js FILE [DEFINITIONS…]. Validates each text of FILE once; a zero byte separates them.
// Plain JavaScript, so that no loader adds to its start-up.
import { readFileSync } from 'node:fs';

const [, , who, file = '', ...sources] = process.argv;
const bytes = readFileSync(file);

/** @returns {Promise<(text: Buffer) => unknown>} */
async function load() {
  if (who === 'igloo') {
    const { createValidator, loadDefinitions } = await import(new URL('../../lib/index.js', import.meta.url).href);
    const validator = createValidator(await loadDefinitions({ fhirVersion: '4.0.1', sources }));
    return (text) => validator.validate(text);
  }
  const fhir = new (await import('fhir-js')).default.Fhir();
  return (text) => fhir.validate(JSON.parse(text.toString()));
}

const validate = await load();
for (let start = 0, end = 0; (end = bytes.indexOf(0, start)) >= 0; start = end + 1) {
  await validate(bytes.subarray(start, end));
}

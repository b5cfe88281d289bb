import { expect, it } from 'vitest';
import { LIMITS } from '../fhir/limits.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { readDocument } from './read.js';

it.each(
  [
    ['values', `{"resourceType":"Patient","name":[${'{},'.repeat(LIMITS.jsonValues / 2)}{}]}`],
    ['tags', `<Patient xmlns="http://hl7.org/fhir">${'<a/>'.repeat(LIMITS.xmlTags)}</Patient>`],
  ].map(([what, text]) => ({ what, text })),
)('refuses a document of too many $what before parsing it', ({ what, text }) => {
  const { problems } = readDocument(text, bundledDefinitions('R4'));
  expect(problems).toEqual([
    expect.objectContaining({ rule: 'format-too-large', message: expect.stringContaining(what) }),
  ]);
});

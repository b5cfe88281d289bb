import { expect, it } from 'vitest';
import { curlCommand } from './curl.js';

const CURL = "curl -H 'Accept: application/fhir+json'";

it.each([
  'Patient?name=ada&active=true',
  '/Patient?name=ada&active=true',
  'GET [base]/Patient?name=ada&active=true',
  'get {{base}}/Patient?name=ada&active=true HTTP/1.1',
  '{base}/Patient\n  ?name=ada\n  &active=true',
])('sends %j to $FHIR_BASE', (request) => {
  expect(curlCommand(request)).toBe(`${CURL} "$FHIR_BASE"'/Patient?name=ada&active=true'`);
});

it('keeps the server that a request names', () => {
  expect(curlCommand('GET https://clinic.test/fhir/Patient/1')).toBe(`${CURL} 'https://clinic.test/fhir/Patient/1'`);
});

it('encodes what the shell or curl would interpret', () => {
  expect(curlCommand("Patient?name=O'Neil [1]|x")).toBe(`${CURL} "$FHIR_BASE"'/Patient?name=O%27Neil%20%5B1%5D%7Cx'`);
});

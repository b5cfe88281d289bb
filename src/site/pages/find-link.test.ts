import { expect, it } from 'vitest';
import { scopeOf } from '../../../tests/support/resource-pages.js';
import { findLink } from './find-link.js';

const url = 'http://cts.nlm.nih.gov/fhir/ValueSet/1.2.3';

it('links a value set of VSAC to its page there, unless the guide has it', () => {
  expect(findLink(`${url}|20240101`, scopeOf([]))?.href).toBe('https://vsac.nlm.nih.gov/valueset/1.2.3/expansion');
  expect(findLink(url, scopeOf([{ resourceType: 'ValueSet', id: 'own', url }]))?.href).toBe('ValueSet-own.html');
  expect(findLink('http://example.org/ValueSet/1.2.3', scopeOf([]))).toBeUndefined();
});

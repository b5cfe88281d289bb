import { describe, expect, it } from 'vitest';
import { invariantLink, playgroundLink, readOpening } from './links.js';

describe('links to the playground', () => {
  it('keeps a canonical URL readable', () => {
    expect(playgroundLink()).toBe('playground.html');
    expect(playgroundLink({ profile: 'https://a.test/P' })).toBe('playground.html?profile=https://a.test/P');
  });

  it('carries an invariant whatever its characters', () => {
    const fhirpath = "a + 1 > 2 and '#&%2F' = %resource.id";
    const { search } = new URL(
      invariantLink('https://a.test/P|1', 'Observation.value[x]', fhirpath),
      'https://a.test/',
    );
    expect(readOpening(search)).toEqual({ profile: 'https://a.test/P|1', context: 'Observation.value[x]', fhirpath });
  });
});

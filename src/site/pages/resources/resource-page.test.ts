import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { pageOf, scopeOf } from '../../../../tests/support/resource-pages.js';
import type { TypeInfo } from '../../../fhir/type-model.js';
import { bundledDefinitions } from '../../../packages/bundled.js';
import { resourcePage } from './resource-page.js';
import { tableParts } from './table-rows.js';

const TYPES =
  'ValueSet CodeSystem ConceptMap NamingSystem OperationDefinition SearchParameter CapabilityStatement Questionnaire Patient Observation DocumentReference'.split(
    ' ',
  );
const RELEASES = ['STU3', 'R4', 'R4B', 'R5'] as const;
const cases = RELEASES.flatMap((release) => TYPES.map((resourceType) => [release, resourceType] as const));

/** An instance with every element that its type has, down to a depth. */
function filled(type: TypeInfo, depth: number, leaf: () => unknown): Record<string, unknown> {
  const entries = [...type.elements.values()].flatMap(({ name, isArray, properties: [property] }) => {
    if (!property || ['extension', 'modifierExtension', 'contained', 'id'].includes(name)) return [];
    if (property.type.kind !== 'primitive' && depth === 0) return [];
    const value = property.type.kind === 'primitive' ? leaf() : filled(property.type, depth - 1, leaf);
    return [[property.key, isArray ? [value] : value]];
  });
  return Object.fromEntries(entries);
}

describe.each(cases)('in %s, the page of a %s', (release, resourceType) => {
  const type = bundledDefinitions(release).model.resource(resourceType)!;
  const page = (leaf: () => unknown) => pageOf({ ...filled(type, 3, leaf), resourceType, id: 'x' }, { release });

  it('keeps text as text, and makes no link of a script', () => {
    for (const text of ['"><script>x()</script><img src=x onerror=x()>', 'javascript:x()', '[a](javascript:x())']) {
      const { html, sections } = page(() => text);
      expect(sections.length).toBeGreaterThan(0);
      expect(html.match(/<script|<img|href="javascript/g)).toBeNull();
    }
  });

  it('survives values of the wrong kind', () => {
    const values = fc.sample(fc.jsonValue({ maxDepth: 2 }), { seed: 4, numRuns: 101 });
    let next = 0;
    const leaf = () => values[next++ % values.length];
    for (let round = 0; round < 3; round++) expect(page(leaf).html).not.toContain('[object Object]');
    for (const depth of [0, 1, 2]) {
      const wrong = JSON.parse(JSON.stringify(filled(type, depth, leaf)));
      for (const key of type.properties.keys()) wrong[key] ??= leaf();
      expect(pageOf({ ...wrong, resourceType, id: 'x' }, { release }).html).not.toContain('[object Object]');
    }
  });
});

it('reads a resource that an R4 guide borrows from R5, without repeating its header', () => {
  const extension = [{ url: 'http://hl7.org/fhir/StructureDefinition/structuredefinition-fmm', valueInteger: 1 }];
  const actor = { resourceType: 'ActorDefinition', id: 'x', url: 'https://api.example/x', extension, type: 'person' };
  expect(pageOf(actor).text('elements')).toBe('type person');
});

it('has no model for a type that nothing defines', () => {
  const scope = scopeOf([{ resourceType: 'Spaceship', id: 'x' }]);
  expect(resourcePage(scope.guide.artifacts[0]!, scope)).toBeUndefined();
});

it('folds all but the first part of a long table', () => {
  const rows = Array.from({ length: 1001 }, (_, index) => ({ cells: [index] }));
  expect(tableParts(rows, 'en').map(({ summary }) => summary)).toEqual([
    undefined,
    'Rows 501 to 1,000',
    'Rows 1,001 to 1,001',
  ]);
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { JsonPointer, JsonValue } from '../../fhir/types.js';
import { JsonOutline } from './outline.js';
import { auditQuickly } from './quick-audit.js';

function pointers(value: JsonValue | undefined, at: JsonPointer = []): JsonPointer[] {
  if (typeof value !== 'object' || value === null) return [at];
  const steps = Object.entries(value).map(([key, item]) =>
    pointers(item, [...at, Array.isArray(value) ? Number(key) : key]),
  );
  return [at, [...at, 'absent'], [...at, 99], ...steps.flat()];
}

const { object } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('a', 'b:', '}', null, true),
    tie('object'),
    fc.array(tie('value'), { maxLength: 12 }),
  ),
  object: fc.dictionary(fc.constantFrom('a', 'ab', 'resourceType', 'line\n', 'é'), tie('value')),
}));

it('places whatever it places as the outline does', () => {
  let placed = 0;
  fc.assert(
    fc.property(object, fc.constantFrom(0, 2), (source, indent) => {
      const text = JSON.stringify(source, null, indent);
      const value = JSON.parse(text);
      const [keys, outline] = [auditQuickly(text, value), new JsonOutline(text)];
      for (const pointer of pointers(value)) {
        for (const part of ['name', 'value'] as const) {
          const range = keys?.locate(pointer, part);
          if (range && ++placed) expect(range).toEqual(outline.locate(pointer, part));
        }
      }
    }),
    { seed: 5, numRuns: 150 },
  );
  expect(placed).toBeGreaterThan(1000);
});

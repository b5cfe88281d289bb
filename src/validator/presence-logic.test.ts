import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { faultsOf, observation } from '../../tests/support/validation.js';
import { InstanceNode } from '../fhir/instance-node.js';
import type { JsonObject } from '../fhir/types.js';
import { FhirPathEngine } from '../fhirpath/engine.js';
import { parseExpression, type Expression } from '../fhirpath/syntax.js';
import { bundledDefinitions, PACKAGE_ROOT } from '../packages/bundled.js';
import { isTrueByPresence } from './presence-logic.js';

const folder = join(PACKAGE_ROOT, 'node_modules/hl7.fhir.r4.examples');
const { model } = bundledDefinitions('R4');
const engine = new FhirPathEngine();
const parsed = new Map<string, Expression>();

function* nodesOf(node: InstanceNode): Generator<InstanceNode> {
  if (node.type.kind !== 'primitive') yield node;
  for (const child of node.children) yield* nodesOf(child);
}

it("settles only what evaluation finds true, in HL7's examples with and without each element", () => {
  const files = readdirSync(folder).filter((name) =>
    /^(Obs|Quest|Bundle|Cond|MedicationReq|Appo|TestS).*\.json$/.test(name),
  );
  const seen = new Set<string>();
  let settled = 0;
  for (const file of files.filter((name) => statSync(join(folder, name)).size < 15_000)) {
    for (const { type, json = {} } of nodesOf(
      InstanceNode.ofResource(model, JSON.parse(readFileSync(join(folder, file), 'utf8')))!,
    )) {
      const shape = `${type.path} ${Object.keys(json)}`;
      if (seen.has(shape)) continue;
      seen.add(shape);
      for (const dropped of ['', ...Object.keys(json)]) {
        const node = InstanceNode.root(type, { ...json, [dropped]: undefined } as JsonObject);
        for (const { key, expression } of type.tree.element.constraint ?? []) {
          if (!expression || key === 'dom-3') continue;
          if (!parsed.has(expression)) parsed.set(expression, parseExpression(expression));
          if (!isTrueByPresence(parsed.get(expression)!, type, (name) => node.child(name) !== undefined)) continue;
          settled++;
          const items = engine.evaluate(expression, node);
          if (items[0] !== true) expect.fail(`${key} gives ${items} for ${shape} without ${dropped}`);
        }
      }
    }
  }
  expect(settled).toBeGreaterThan(1000);
});

it('gives the same verdicts however often an invariant has run', () => {
  for (let round = 0; round < 40; round++) {
    expect(faultsOf(observation({ valueQuantity: { code: 'g', system: 'http://unitsofmeasure.org' } }))).toEqual([]);
    expect(faultsOf(observation({ valueQuantity: { code: 'g' } }))).toEqual([
      'invariant-failed Observation.value.ofType(Quantity)',
    ]);
  }
});

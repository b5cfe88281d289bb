import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkerFor } from '../../tests/support/validation.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import type { JsonObject, JsonValue, Resource } from '../fhir/types.js';
import { cloneJson } from '../formats/exact-number.js';
import { parseResource } from '../formats/read.js';
import { writeJson } from '../formats/write-json.js';
import { writeXml } from '../formats/write-xml.js';
import { isError } from '../issues/verdict.js';
import { bundledDefinitions, PACKAGE_ROOT } from '../packages/bundled.js';
import type { Issue } from '../issues/issue.js';

const definitions = bundledDefinitions('R4');
const checker = checkerFor();
const folder = join(PACKAGE_ROOT, 'node_modules/hl7.fhir.r4.examples');
const files = readdirSync(folder)
  .filter((name) => /^(?!StructureDefinition|ValueSet|CodeSystem|SearchParameter|ConceptMap)[A-Z].*\.json$/.test(name))
  .filter((name) => statSync(join(folder, name)).size < 20_000)
  .sort();
const validExample = fc
  .constantFrom(...files)
  .map((name) => parseResource(readFileSync(join(folder, name)), definitions))
  .filter((resource) => !checker.check(resource).issues.some(isError));

const inBothFormats = (resource: Resource) => [writeJson(resource), writeXml(resource, definitions)];
const nodesBelow = (node: InstanceNode): InstanceNode[] =>
  node.children.flatMap((child) => [child, ...nodesBelow(child)]);
const described = (issues: Issue[]) =>
  issues.map(({ severity, rule, path, message }) => `${severity} ${rule} ${path} ${message}`).sort();

function replace({ parent, property, index }: InstanceNode, value: JsonValue | undefined): void {
  const holder = parent!.json as JsonObject;
  if (value === undefined) delete holder[property!.key];
  else if (index < 0) holder[property!.key] = value;
  else (holder[property!.key] as JsonValue[])[index] = value;
}

const isPlain = (node: InstanceNode) => node.type.kind === 'primitive' && !node.companion && node.type.name !== 'xhtml';
const isRequired = ({ property }: InstanceNode) => property!.element.definition.min === 1;

/** Each fault says which nodes can have it, plants it, and gives the path at which it is to be reported. */
const FAULTS: Record<string, [suits: (node: InstanceNode) => boolean, plant: (node: InstanceNode) => string]> = {
  'primitive-format': [
    (node) => isPlain(node) && ['date', 'dateTime', 'instant', 'code', 'uri', 'id'].includes(node.type.name),
    (node) => (replace(node, 'not  so'), node.path),
  ],
  'shape-empty': [(node) => node.type.kind === 'complex', (node) => (replace(node, {}), node.path)],
  'cardinality-min': [
    (node) =>
      isPlain(node) &&
      isRequired(node) &&
      node.parent!.children.filter(({ name }) => name !== 'id' && name !== node.name).length > 0,
    (node) => (replace(node, undefined), node.parent!.path),
  ],
};

describe("HL7's valid examples", () => {
  it('give the same issues in JSON and XML', () => {
    fc.assert(
      fc.property(validExample, (resource) => {
        const [json, xml] = inBothFormats(resource).map((text) => described(checker.check(text).issues));
        expect(xml).toEqual(json);
      }),
      { seed: 3, numRuns: 100 },
    );
  });

  it.each(Object.entries(FAULTS))('give %s where it is planted, in both formats', (rule, [suits, plant]) => {
    fc.assert(
      fc.property(validExample, fc.nat(), (example, pick) => {
        const resource = cloneJson(example);
        const nodes = nodesBelow(checker.check(resource).root!).filter(suits);
        fc.pre(nodes.length > 0);
        const path = plant(nodes[pick % nodes.length]);
        for (const text of inBothFormats(resource)) {
          expect(checker.check(text).issues).toContainEqual(
            expect.objectContaining({ rule, path, severity: 'error', range: expect.anything() }),
          );
        }
      }),
      { seed: 3, numRuns: 100 },
    );
  });

  it('never make the validator throw, whatever value is put in them', () => {
    fc.assert(
      fc.property(validExample, fc.nat(), fc.jsonValue({ maxDepth: 2 }), (example, pick, value) => {
        const resource = cloneJson(example);
        const nodes = nodesBelow(checker.check(resource).root!).filter((node) => node.value !== undefined);
        replace(nodes[pick % nodes.length], value as JsonValue);
        expect(checker.check(resource).root).toBeDefined();
      }),
      { seed: 3, numRuns: 200 },
    );
  });
});

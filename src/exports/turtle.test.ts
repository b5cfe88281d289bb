import { Parser } from 'n3';
import { describe, expect, it } from 'vitest';
import type { FhirRelease } from '../fhir/release.js';
import { parseResource } from '../formats/read.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { writeTurtle } from './turtle.js';

const BASE = 'http://clinic.example/fhir';
const NOTE = 'A "quoted"\\ line\nand é';
const OBSERVATION = `{
  "resourceType": "Observation", "id": "weight", "status": "final", "effectiveDateTime": "2024-05",
  "subject": { "reference": "Patient/a b>" }, "valueQuantity": { "value": 70.50 },
  "note": [{ "text": "first" }, { "text": ${JSON.stringify(NOTE)} }], "colour": "red"
}`;

/** Follows properties from the resource, as an independent RDF parser reads them. */
function graphOf(release: FhirRelease, text = OBSERVATION) {
  const definitions = bundledDefinitions(release);
  const turtle = writeTurtle(parseResource(text, definitions), definitions, BASE);
  const quads = new Parser().parse(turtle);
  const follow = (...steps: string[]) =>
    steps.reduce(
      (from, step) =>
        quads
          .filter(({ subject, predicate }) => from.includes(subject.id) && predicate.id.split(/[/#]/).at(-1) === step)
          .map(({ object }) => object.id.replace('http://www.w3.org/2001/XMLSchema#', '')),
      [`${BASE}/Observation/weight`],
    );
  return { turtle, follow };
}

describe('Turtle', () => {
  it('has R4’s form for R4: full property names, `value` and `index`', () => {
    const { follow } = graphOf('R4');
    expect(follow('Resource.id', 'value')).toEqual(['"weight"']);
    expect(follow('Observation.valueQuantity', 'Quantity.value', 'value')).toEqual(['"70.50"^^decimal']);
    expect(follow('Observation.effectiveDateTime', 'value')).toEqual(['"2024-05"^^gYearMonth']);
    expect(follow('Observation.note', 'index')).toEqual(['"0"^^integer', '"1"^^integer']);
    expect(follow('Observation.subject', 'link')).toEqual([`${BASE}/Patient/a%20b%3E`]);
  });

  it('has R5’s form for R5: short names, `v`, lists and a choice’s type', () => {
    const { follow } = graphOf('R5');
    expect(follow('value', 'type')).toEqual(['http://hl7.org/fhir/Quantity']);
    expect(follow('note', 'rest', 'first', 'text', 'v')).toEqual([`"${NOTE}"`]);
  });

  it('says what it leaves out', () => {
    expect(graphOf('R4').turtle).toContain('# Left out, as FHIR does not define it: "Observation.colour"');
  });

  it.each(['STU3', 'R4', 'R4B', 'R5'] as const)('of a definition of %s can be read', (release) => {
    const definitions = bundledDefinitions(release);
    const { entry, source } = definitions.find('http://hl7.org/fhir/StructureDefinition/Flag')!;
    const [first] = new Parser().parse(writeTurtle(source.read(entry), definitions, BASE));
    expect([first?.subject.id, first?.object.id]).toEqual([entry.url, 'http://hl7.org/fhir/StructureDefinition']);
  });
});

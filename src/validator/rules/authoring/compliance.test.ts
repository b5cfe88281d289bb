import { expect, test } from 'vitest';
import { briefs, issuesOfFamily } from '../../../../tests/support/rule-family.js';
import { structure } from '../../../../tests/support/sample-guide.js';
import { slicedBy, typed } from '../../../../tests/support/snapshots.js';
import * as conformanceRules from '../../../issues/rules/conformance.js';

const CORE = 'http://hl7.org/fhir/StructureDefinition/';
const issuesOf = issuesOfFamily(conformanceRules);
type Elements = Record<string, object>;

function issuesOfClaim(claimed: Elements, own: Elements) {
  const rooted = (elements: Elements) =>
    Object.fromEntries(Object.entries(elements).map(([id, element]) => [`Observation.${id}`, element]));
  const strict = structure('strict', 'Observation', rooted(claimed));
  const extension = [{ url: `${CORE}structuredefinition-compliesWithProfile`, valueCanonical: strict.url }];
  return issuesOf(structure('p', 'Observation', rooted(own), { extension }), { definitions: [strict] });
}

const coded = (...codes: string[]) => ({ patternCodeableConcept: { coding: codes.map((code) => ({ code })) } });
const bound = (name: string) => ({
  binding: { strength: 'required', valueSet: `http://hl7.org/fhir/ValueSet/${name}` },
});
const counted = (limits: object) => ({ ...typed('integer'), ...limits });

test.each([
  ['note', { min: 1 }, { min: 2 }, {}, '`0..*`, not within `1..*`'],
  ['value[x]', typed('boolean'), { max: '0' }, typed('boolean', 'time'), 'also allows `time`'],
  ['status', { fixedCode: 'final' }, { patternCode: 'final' }, {}, 'lacks its `fixedCode`'],
  ['status', { fixedCode: 'final' }, { fixedCode: 'final' }, { fixedCode: 'amended' }, '`amended`, not `final`'],
  ['code', coded('a'), coded('a', 'b'), coded('b'), 'which allows more than'],
  ['code.text', { maxLength: 9 }, { maxLength: 5 }, { maxLength: 10 }, 'longer than 9'],
  ['value[x]', counted({ minValueInteger: 1 }), counted({ minValueInteger: 2 }), counted({}), 'beyond its `minValue`'],
  ['method', bound('name-use'), bound('name-use'), {}, 'need not be from'],
  ['method', bound('name-use'), bound('name-use'), bound('link-type'), 'also allows `replaced-by`'],
])('a profile allows no more than one that it claims to comply with: %s %j', (id, claimed, narrower, wider, fault) => {
  expect(issuesOfClaim({ [id]: claimed }, { [id]: narrower })).toEqual([]);
  expect(issuesOfClaim({ [id]: claimed }, { [id]: wider })).toMatchObject([
    { brief: 'error structure-compliance StructureDefinition.extension[0]', message: expect.stringContaining(fault) },
  ]);
});

test.each([
  [{ 'code.text': { min: 1 } }, {}],
  [{ code: { patternCodeableConcept: { text: 'a' } } }, { 'code.text': { min: 1, fixedString: 'a' } }],
  [{ category: slicedBy('$this'), 'category:a': { min: 1, ...coded('a') } }, {}],
  [{ subject: { type: [{ code: 'Reference', targetProfile: [`${CORE}Patient`] }] } }, {}],
])('a rule that cannot be compared is reported as unchecked: %j', (claimed, own) => {
  expect(briefs(issuesOfClaim(claimed, own))).toEqual([
    'information structure-compliance-unchecked StructureDefinition.extension[0]',
  ]);
});

test('a must-support flag inside a datatype demands nothing of an instance', () => {
  expect(issuesOfClaim({ 'code.coding.system': { mustSupport: true } }, {})).toEqual([]);
});

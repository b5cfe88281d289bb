import { expect, it } from 'vitest';
import { packagesThatMayDefine } from './missing-packages.js';

const [TOOLS, XVER, SDC, OTHER] = [
  'hl7.fhir.uv.tools.r4',
  'hl7.fhir.uv.xver-r5.r4#0.1.0',
  'hl7.fhir.uv.sdc#4.0.0',
  'a.b#1',
];

it.each([
  ['http://hl7.org/fhir/tools/StructureDefinition/x', [TOOLS]],
  ['http://hl7.org/fhir/5.0/StructureDefinition/x', [XVER]],
  ['http://hl7.org/fhir/uv/sdc/ValueSet/x', [SDC]],
  ['http://clinic.example/ValueSet/x', [SDC, OTHER]],
])('names only the packages that can hold %s', (url, expected) => {
  expect(packagesThatMayDefine(url, [TOOLS, XVER, SDC, OTHER])).toEqual(expected);
});

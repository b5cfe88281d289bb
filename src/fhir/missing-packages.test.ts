import { expect, it } from 'vitest';
import { Definitions } from './definitions.js';
import { likelyPackages, packagesThatMayDefine } from './missing-packages.js';
import { memorySource } from './source.js';

const MISSING = ['hl7.fhir.uv.xver-r5.r4#0.1.0', 'hl7.fhir.uv.sdc#4.0.0', 'ihe.iti.mhd#4.2.2', 'a.b#1'];
const [XVER, SDC, MHD, OTHER] = MISSING;
const dependencies = [{ packageId: 'a.b', version: '1', canonical: 'http://lab.example/fhir' }];
const definitions = new Definitions('R4', [memorySource({ name: 'guide', origin: 'local', dependencies }, [])], {
  missingDependencies: MISSING,
});

it.each([
  ['http://hl7.org/fhir/5.0/StructureDefinition/x', [XVER]],
  ['http://hl7.org/fhir/uv/sdc/ValueSet/x', [SDC]],
  ['https://profiles.ihe.net/ITI/MHD/ValueSet/x', [MHD]],
  ['http://lab.example/fhir/ValueSet/x', [OTHER]],
  ['http://lab.example/fhirr/ValueSet/x', []],
  ['http://hl7.org/fhir/us/core/StructureDefinition/us-core-patient', []],
])('names as the cause of a missing %s only a package whose base fits', (url, expected) => {
  expect(likelyPackages(url, definitions)).toEqual(expected);
});

it('allows that a missing package has any URL from dependencies of its own', () => {
  expect(packagesThatMayDefine('http://clinic.example/ValueSet/x', MISSING)).toEqual([SDC, MHD, OTHER]);
});

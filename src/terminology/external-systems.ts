import { unknown, type Unknown } from './answer.js';
import type { KnownSystem } from './concept.js';

export const SNOMED_CT = 'http://snomed.info/sct';
export const LOINC = 'http://loinc.org';
export const UCUM = 'http://unitsofmeasure.org';
export const RX_NORM = 'http://www.nlm.nih.gov/research/umls/rxnorm';
/** The SNOMED CT concept under which all reference sets are. */
export const REFERENCE_SET = '900000000000455006';
const DICOM = 'http://dicom.nema.org/resources/ontology/DCM';

const NAMES = new Map([
  [SNOMED_CT, 'SNOMED CT'],
  [LOINC, 'LOINC'],
  [RX_NORM, 'RxNorm'],
  ['http://www.ama-assn.org/go/cpt', 'CPT'],
  ['http://hl7.org/fhir/sid/cvx', 'CVX'],
  ['http://hl7.org/fhir/sid/ndc', 'NDC'],
  ['http://hl7.org/fhir/sid/icd-9-cm', 'ICD-9-CM'],
  ['http://hl7.org/fhir/sid/icd-10', 'ICD-10'],
  ['http://hl7.org/fhir/sid/icd-10-cm', 'ICD-10-CM'],
  ['http://id.who.int/icd/release/11/mms', 'ICD-11'],
  ['http://www.whocc.no/atc', 'ATC'],
  [DICOM, 'DICOM'],
]);

const GAPS = new Map([...NAMES].map(([url, name]) => [url, unknown(`${name} is not available offline`)]));
// FHIR's core packages do hold a copy of DICOM's terminology, but it is years out of date.
GAPS.set(DICOM, unknown('the current DICOM terminology is not available offline'));

export const EXTERNAL_SYSTEM_URLS: readonly string[] = [...NAMES.keys()];

/** The usual name of a well-known code system. */
export function systemName(url: string): string | undefined {
  return url === UCUM ? 'UCUM' : NAMES.get(url);
}

/** The OIDs that other standards use for systems that FHIR names by URL. */
export const URLS_BY_OID: ReadonlyMap<string, string> = new Map([
  ['urn:oid:2.16.840.1.113883.6.96', SNOMED_CT],
  ['urn:oid:2.16.840.1.113883.6.1', LOINC],
  ['urn:oid:2.16.840.1.113883.6.8', UCUM],
  ['urn:oid:2.16.840.1.113883.6.88', RX_NORM],
]);

/** Defined for the large terminologies, which no CodeSystem resource holds in full, whatever its `content` says. */
export function externalGap(url: string): Unknown | undefined {
  return GAPS.get(url);
}

/** Stands in for a code system of which nothing is known. */
export function unavailableSystem(url: string, gap: Unknown): KnownSystem {
  return { url, concepts: [], gap, hasAllDisplays: false, lookup: () => gap, hasProperty: () => false };
}

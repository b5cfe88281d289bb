// The notices that the owners of code systems ask for wherever their codes are published.
import { LOINC, RX_NORM, SNOMED_CT, UCUM } from './external-systems.js';

export { systemName } from './external-systems.js';

const WHO = 'is copyright © the World Health Organization (WHO), and is used under WHO’s licence terms.';
const ISO = 'is maintained by the International Organization for Standardization (ISO), which holds its copyright.';

const NOTICES = new Map([
  [
    SNOMED_CT,
    'This material includes SNOMED Clinical Terms® (SNOMED CT®), which is copyright © SNOMED International. SNOMED CT was originally created by the College of American Pathologists. Implementers must have the appropriate SNOMED CT Affiliate licence: see https://www.snomed.org/get-snomed.',
  ],
  [
    LOINC,
    'This material contains content from LOINC (http://loinc.org). LOINC is copyright © Regenstrief Institute, Inc. and the Logical Observation Identifiers Names and Codes (LOINC) Committee and is available at no cost under the license at http://loinc.org/license. LOINC® is a registered United States trademark of Regenstrief Institute, Inc.',
  ],
  [
    UCUM,
    'The Unified Code for Units of Measure (UCUM) is copyright © Regenstrief Institute, Inc. and the UCUM Organization, and is used under the license at https://ucum.org/license.',
  ],
  [
    RX_NORM,
    'RxNorm is produced by the U.S. National Library of Medicine (NLM), which is not responsible for this material and does not endorse it. See https://www.nlm.nih.gov/research/umls/rxnorm/docs/termsofservice.html.',
  ],
  [
    'http://www.ama-assn.org/go/cpt',
    'CPT® is copyright © the American Medical Association, and is its registered trademark. Its use needs a licence from the Association.',
  ],
  ['http://hl7.org/fhir/sid/icd-10', `ICD-10 ${WHO}`],
  ['http://id.who.int/icd/release/11/mms', `ICD-11 ${WHO}`],
  [
    'http://www.whocc.no/atc',
    'The ATC classification is copyright © the WHO Collaborating Centre for Drug Statistics Methodology. See https://atcddd.fhi.no/copyright_disclaimer/.',
  ],
  [
    'http://dicom.nema.org/resources/ontology/DCM',
    'DICOM® is copyright © the National Electrical Manufacturers Association (NEMA), and is its registered trademark.',
  ],
  ['urn:iso:std:iso:3166', `ISO 3166 ${ISO}`],
  ['urn:iso:std:iso:3166:-2', `ISO 3166 ${ISO}`],
  ['urn:iso:std:iso:4217', `ISO 4217 ${ISO}`],
]);

/** Plain text. Other code systems state theirs in `CodeSystem.copyright`. */
export function licenceNotice(system: string): string | undefined {
  return NOTICES.get(system);
}

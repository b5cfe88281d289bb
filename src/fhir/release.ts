export type FhirRelease = 'STU3' | 'R4' | 'R4B' | 'R5';

export interface ReleaseFacts {
  version: string;
  corePackage: string;
  /** Where the specification is published, with a trailing slash. */
  specification: string;
}

/** Oldest first. */
export const RELEASES: Record<FhirRelease, ReleaseFacts> = {
  STU3: { version: '3.0.2', corePackage: 'hl7.fhir.r3.core', specification: 'https://hl7.org/fhir/STU3/' },
  R4: { version: '4.0.1', corePackage: 'hl7.fhir.r4.core', specification: 'https://hl7.org/fhir/R4/' },
  R4B: { version: '4.3.0', corePackage: 'hl7.fhir.r4b.core', specification: 'https://hl7.org/fhir/R4B/' },
  R5: { version: '5.0.0', corePackage: 'hl7.fhir.r5.core', specification: 'https://hl7.org/fhir/R5/' },
};

const ORDER = Object.keys(RELEASES);

/** Whether `release` is `first` or a later one. Ask this, not the name, for what a release introduced. */
export function isSince(release: FhirRelease, first: FhirRelease): boolean {
  return ORDER.indexOf(release) >= ORDER.indexOf(first);
}

const SPELLINGS: [RegExp, FhirRelease][] = [
  [/^(stu3|r3|3\.0(\.\d+)?)$/i, 'STU3'],
  [/^(r4|4\.0(\.\d+)?)$/i, 'R4'],
  [/^(r4b|4\.[13](\.\d+(-.+)?)?)$/i, 'R4B'],
  [/^(r5|5\.0(\.\d+(-.+)?)?)$/i, 'R5'],
];

class FhirVersionError extends Error {
  override readonly name = 'FhirVersionError';
}

/** R6 has no release yet; its ballots are read with R5's definitions. */
export function isR6Ballot(fhirVersion: string): boolean {
  return /^(r6|6\.0(\.\d+(-.+)?)?)$/i.test(fhirVersion);
}

/** The release whose definitions serve a version such as `4.0.1`, `4.0` or `R4`. */
export function findRelease(fhirVersion: string): FhirRelease | undefined {
  return isR6Ballot(fhirVersion) ? 'R5' : SPELLINGS.find(([spelling]) => spelling.test(fhirVersion))?.[1];
}

export function releaseOf(fhirVersion: string): FhirRelease {
  const release = findRelease(fhirVersion);
  if (release) return release;
  const known = Object.entries(RELEASES).map(([name, { version }]) => `${version} (${name})`);
  throw new FhirVersionError(`Igloo has no definitions for FHIR version "${fhirVersion}". It has ${known.join(', ')}.`);
}

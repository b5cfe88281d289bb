/** The includes that the IG Publisher generates for a guide. */
export const include = {
  package: 'Package',
  version: 'Version',
  canonical: 'Canonical URL',
  missing: 'not available to this build',
  type: 'Type',
  profile: 'Profile',
  name: 'Name',
  value: 'Value',
  description: 'Description',
  noGlobals: 'This guide defines no global profiles.',
  noParameters: 'This guide sets no expansion parameters.',
  noStatements: 'None of the code systems that this guide uses states a copyright.',
  oneVersion: 'This guide is published for one version of FHIR:',
};

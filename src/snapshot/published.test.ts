// Regenerates the snapshots that HL7 published, from their differentials.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rowOf } from '../../tests/support/snapshots.js';
import { choiceValue } from '../fhir/element.js';
import type { ElementDefinition, StructureDefinition } from '../fhir/types.js';
import { bundledDefinitions, PACKAGE_ROOT } from '../packages/bundled.js';
import { publishedSnapshot } from './generate.js';

const REQUIRED_EXTENSION = 'Required extension slices raise the minimum of `extension`, as HL7’s later tools do too.';

const CLOSED_BY_ACCIDENT = 'The published one closes an inherited type slicing that the differential leaves open.';
const MISSPELT_CHOICE = 'The differential leaves out `[x]`, which the published one takes for slicing without slices.';

/** Each element that differs from the published one, and why. */
const EXTENSION_DIFFERENCES = {
  R4: {
    'structuredefinition-fhir-type Extension.value[x]': 'The published one drops a binding on `url`, a kind of `uri`.',
  },
  R5: {},
};
const R5_DIFFERENCES = {
  'bp Observation.value[x]': 'A prohibited type slice takes its type out of the choice, as in HL7’s later tools.',
  'bp Observation.component:SystolicBP.value[x]': CLOSED_BY_ACCIDENT,
  'bp Observation.component:DiastolicBP.value[x]': CLOSED_BY_ACCIDENT,
  'catalog Composition.extension': REQUIRED_EXTENSION,
  'cdshooksguidanceresponse GuidanceResponse.extension': REQUIRED_EXTENSION,
  'cdshooksserviceplandefinition PlanDefinition.extension': REQUIRED_EXTENSION,
  'ebmrecommendation ArtifactAssessment.citeAs[x]': MISSPELT_CHOICE,
  'ebmrecommendation ArtifactAssessment.artifact[x]': MISSPELT_CHOICE,
  'executablevalueset ValueSet.extension': REQUIRED_EXTENSION,
  'provenance-relevant-history Provenance.agent:Author.type':
    'The binding on the sliced element’s child holds in the slice, as in HL7’s later tools.',
};

/** All that decides whether an instance is valid, apart from invariants. */
function rulesOf(element: ElementDefinition | undefined): string {
  if (!element) return '';
  const { type = [], binding, slicing, base } = element;
  return JSON.stringify([
    rowOf(element),
    base?.path,
    type.map(({ profile, targetProfile }) => [profile, targetProfile]),
    choiceValue(element, 'fixed'),
    choiceValue(element, 'pattern'),
    [binding?.strength, binding?.valueSet],
    [slicing?.discriminator, slicing?.rules],
    element.isModifier ?? false,
  ]);
}

function differencesIn(packageName: string, release: 'R4' | 'R5') {
  const folder = join(PACKAGE_ROOT, 'node_modules', packageName);
  const definitions = bundledDefinitions(release);
  const profiles = readdirSync(folder)
    .filter((file) => file.startsWith('StructureDefinition-'))
    .map((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')) as StructureDefinition)
    .filter(({ derivation, snapshot }) => derivation === 'constraint' && snapshot);
  const differences = profiles.flatMap(({ snapshot, ...profile }) => {
    const [ours, theirs] = [publishedSnapshot(profile, definitions).snapshot!.element, snapshot!.element];
    const longer = ours.length > theirs.length ? ours : theirs;
    return longer.filter((_, at) => rulesOf(ours[at]) !== rulesOf(theirs[at])).map(({ id }) => `${profile.id} ${id}`);
  });
  return { count: profiles.length, differences };
}

test.each(['R4', 'R5'] as const)('the extension pack for %s', (release) => {
  expect(differencesIn(`hl7.fhir.uv.extensions.${release.toLowerCase()}`, release)).toEqual({
    count: 680,
    differences: Object.keys(EXTENSION_DIFFERENCES[release]),
  });
});

test('the profiles of R5', () => {
  const { count, differences } = differencesIn('hl7.fhir.r5.core', 'R5');
  expect(count).toBeGreaterThan(50);
  expect(differences).toEqual(Object.keys(R5_DIFFERENCES));
});

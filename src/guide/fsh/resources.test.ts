import { readdirSync } from 'node:fs';
import { beforeEach, expect, it } from 'vitest';
import {
  CLINIC,
  folderWith,
  guideFrom,
  implementationGuide,
  pageHtml,
  problems,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
  writeFiles,
  type Files,
} from '../../../tests/support/guide-sources.js';
import { loadProject } from '../load.js';
import type { Guide } from '../model.js';

beforeEach(() => void useEmptyCaches());

const FSH = `Profile: WardPatient
Parent: ClinicProfile
Id: ward
* extension contains patient-birthPlace named birthPlace 0..1
* maritalStatus from ${CLINIC}/ValueSet/absent

Instance: Sample
InstanceOf: WardPatient
Title: "A sample"
* name.family = "Example"
* identifier[+].system = "http://clinic.example/ids"
* gender = #woman
* nickname = "x"
`;

it('compiles FSH on top of JSON, and traces artifacts and findings to their lines', async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': SUSHI_CONFIG,
    'input/resources/a.json': profile('a'),
    'input/fsh/deep/ward.fsh': FSH,
    'fsh-generated/resources/stale.json': profile('stale'),
  });
  expect(guide.artifacts.map(({ slug, title, source }) => [slug, title, `${source.file}:${source.line}`])).toEqual([
    ['StructureDefinition-a', 'ClinicProfile', 'input/resources/a.json:1'],
    ['StructureDefinition-ward', 'WardPatient', 'input/fsh/deep/ward.fsh:1'],
    ['Patient-Sample', 'A sample', 'input/fsh/deep/ward.fsh:7'],
  ]);
  expect(guide.artifacts[1]?.resource).toMatchObject({ version: '1.10', snapshot: expect.anything() });
  expect(guide.artifacts[2]?.example?.profiles).toEqual([`${CLINIC}/StructureDefinition/ward`]);
  expect(problems(guide)).toEqual([
    'canonical-unresolved input/fsh/deep/ward.fsh:5',
    'binding-required input/fsh/deep/ward.fsh:12',
    'fsh-error input/fsh/deep/ward.fsh:13',
  ]);
});

it('compiles FSH in profiles/, and reports a syntax error without losing other files', async () => {
  const guide = await guideFrom({
    'profiles/guide.json': implementationGuide('clinic'),
    'profiles/good.fsh': 'ValueSet: Genders\n* codes from system AdministrativeGender\n',
    'profiles/bad.fsh': '\nProfile Oops\n',
  });
  expect(guide.artifacts.map(({ url }) => url)).toEqual([`${CLINIC}/ValueSet/Genders`]);
  expect(problems(guide)).toEqual(['fsh-error profiles/bad.fsh:2']);
});

it("knows the extensions of HL7's tooling package, and accepts a model derived from Base", async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': SUSHI_CONFIG,
    'input/fsh/form.fsh': `Logical: Form
* ^extension[http://hl7.org/fhir/tools/StructureDefinition/logical-target].valueBoolean = true
* field 1..1 string "A field"`,
  });
  expect(guide.artifacts[0]?.resource).toHaveProperty('snapshot');
  expect(problems(guide)).toEqual([]);
});

it('runs SUSHI again only when the FSH, or something that it read, has changed', async () => {
  const files = {
    'sushi-config.yaml': SUSHI_CONFIG,
    'input/resources/a.json': profile('a'),
    'input/resources/other.json': profile('other', undefined, { name: 'Other' }),
    'input/fsh/ward.fsh': 'Profile: Ward\nParent: ClinicProfile\n* gender 1..1\n',
  };
  const compiles = async (root: string, edits: Files = {}) => {
    const phases: string[] = [];
    await loadProject(writeFiles(root, edits), { onPhase: (name) => phases.push(name) });
    return phases.includes('Compiling FSH');
  };
  const root = folderWith(files);
  expect(await compiles(root)).toBe(true);
  expect(await compiles(folderWith(files))).toBe(false);
  expect(
    await compiles(root, { 'input/resources/other.json': profile('other', { gender: { min: 1 } }, { name: 'Other' }) }),
  ).toBe(false);
  expect(await compiles(root, { 'input/resources/a.json': profile('a', { gender: { min: 1 } }) })).toBe(true);
  expect(readdirSync(root).sort()).toEqual(['input', 'sushi-config.yaml']);
});

const WITH_MISSING_PARENT = `Profile: Local
Parent: National
* deceased[x] 1..1
* identifier[nationalId] MS

Instance: Sample
InstanceOf: Local
* gender = #other

Profile: Visit
Parent: Encounter
* subject only Reference(Local)

Instance: Both
InstanceOf: Bundle
* type = #collection
* entry.resource = Sample
`;
const NEEDS_NATIONAL = `${SUSHI_CONFIG}dependencies:\n  national.core: 1.0.0\n`;
const missingBases = ({ artifacts }: Guide) => artifacts.map(({ slug, missingBase }) => `${slug} ${missingBase}`);

it('reports a parent that is not found once, and keeps the pages of what depends on it', async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': SUSHI_CONFIG,
    'input/fsh/a.fsh': WITH_MISSING_PARENT,
    'input/pagecontent/index.md': '[profile](StructureDefinition-Local.html) [example](Patient-Sample.html)',
  });
  expect(problems(guide)).toEqual(['fsh-error input/fsh/a.fsh:1']);
  expect(guide.findings[0]?.message).toMatch(
    /`National` was not found, so `Patient` stands in.* `input\/fsh\/a.fsh:4`/,
  );
  expect(missingBases(guide)).toEqual([
    'StructureDefinition-Local National',
    'StructureDefinition-Visit undefined',
    'Bundle-Both National',
    'Patient-Sample National',
  ]);
  expect(guide.artifacts[0]?.resource).toMatchObject({
    differential: { element: [{ id: 'Patient.deceased[x]', min: 1 }] },
  });
});

it.each([
  ['its rules', 'Parent: BasicPatientCreate\n* agent MS\n* outcomeDesc MS', 'AuditEvent'],
  ['its name', 'Parent: NationalPractitionerRole\n* identifier MS', 'PractitionerRole'],
  ['a datatype', 'Parent: http://national.example/StructureDefinition/x\n* postalCode 1..1', 'Address'],
  [
    'nothing',
    'Parent: National\n* identifier MS\nProfile: Visit\nParent: Encounter\n* subject only Reference(Local)\n* status MS',
    'DomainResource',
  ],
])('guesses the type of a missing parent from %s', async (_, fsh, type) => {
  const guide = await guideFrom({ 'sushi-config.yaml': NEEDS_NATIONAL, 'input/fsh/a.fsh': `Profile: Local\n${fsh}` });
  expect(guide.artifacts.find(({ title }) => title === 'Local')?.resource).toMatchObject({ type });
  expect(problems(guide)).toEqual(['fsh-warning input/fsh/a.fsh:1', 'dependency-missing sushi-config.yaml:8']);
});

it("keeps the slice for an extension of a missing dependency, and only warns of rules for the extension's children", async () => {
  const url = 'http://national.example/StructureDefinition/x';
  const guide = await guideFrom({
    'sushi-config.yaml': NEEDS_NATIONAL,
    'input/fsh/a.fsh': `Profile: Visit\nParent: Encounter\n* extension contains ${url} named ward 0..1 MS
* extension[ward].extension[bed].valueString MS\n* extension[ward].extension[room] MS\n* nickname MS`,
  });
  expect(JSON.stringify(guide.artifacts[0]?.resource)).toContain(`"profile":["${url}"]`);
  expect(problems(guide)).toEqual([
    'fsh-warning input/fsh/a.fsh:4',
    'fsh-error input/fsh/a.fsh:6',
    'dependency-missing sushi-config.yaml:8',
  ]);
  expect(guide.findings.at(-1)?.message).toContain('FSH that needs it is skipped in `input/fsh/a.fsh`');
});

it.each([
  ['a warning if a dependency is missing', NEEDS_NATIONAL, 'fsh-warning'],
  ['otherwise an error', SUSHI_CONFIG, 'fsh-error'],
])('makes Canonical() of an unknown name %s', async (_, config, rule) => {
  const guide = await guideFrom({
    'sushi-config.yaml': config,
    'input/fsh/a.fsh': 'Instance: Sample\nInstanceOf: Patient\n* implicitRules = Canonical(NationalRules)\n',
  });
  expect(problems(guide).filter((problem) => problem.startsWith('fsh-'))).toEqual([`${rule} input/fsh/a.fsh:3`]);
});

it("does not mistake an extension of HL7's for a missing parent of the same name", async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': `${SUSHI_CONFIG}dependencies:\n  national.genes: 1.0.0\n`,
    'input/fsh/a.fsh': `Profile: LocalVariant\nParent: Variant\n* subject MS\n
Instance: Sample\nInstanceOf: LocalVariant\n
Instance: Report\nInstanceOf: Basic\n* code.text = "Report"\n* subject = Reference(Sample)\n`,
  });
  expect(problems(guide).filter((problem) => problem.startsWith('fsh-'))).toEqual(['fsh-warning input/fsh/a.fsh:1']);
});

it("gives pages SUSHI's link references, and the Publisher's anchors in the artifact index", async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': SUSHI_CONFIG,
    'input/resources/a.json': profile('a'),
    'input/fsh/a.fsh': 'Instance: Sample\nInstanceOf: Patient\n* id = "one"\n',
    'input/pagecontent/index.md':
      '[ClinicProfile] [Sample] [all](artifacts.html#example-example-instances)\n\n{% include fsh-link-references.md %}',
  });
  expect(pageHtml(guide).match(/(?<=href=")[^"]+/g)).toEqual([
    'StructureDefinition-a.html',
    'Patient-one.html',
    'artifacts.html#2',
  ]);
  expect(problems(guide)).toEqual([]);
});

it('lists an instance of a logical model as a Binary, and checks it against the model', async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': `${SUSHI_CONFIG}resources:\n  Binary/Filled:\n    name: A form\n`,
    'input/fsh/a.fsh': `Logical: Form\n* sex 1..1 code "Sex"\n* sex from AdministrativeGender\n
Instance: Filled\nInstanceOf: Form\n* sex = #woman`,
  });
  expect(guide.artifacts[1]).toMatchObject({ slug: 'Binary-Filled', title: 'A form' });
  expect(guide.artifacts[0]?.usedBy.map(({ kind }) => kind)).toEqual(['example']);
  expect(problems(guide)).toEqual(['binding-required input/fsh/a.fsh:7']);
});

it('reports no slicing error for a profile whose binding is in a missing dependency', async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': NEEDS_NATIONAL,
    'input/fsh/a.fsh': `Profile: Visit\nParent: Encounter
* type ^slicing.discriminator.type = #value\n* type ^slicing.discriminator.path = "$this"\n* type ^slicing.rules = #open
* type contains national 0..1\n* type[national] from NationalTypes (required)`,
  });
  expect(problems(guide)).toEqual(['fsh-warning input/fsh/a.fsh:7', 'dependency-missing sushi-config.yaml:8']);
});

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

it("only warns of FSH that fails for want of HL7's tooling package, and accepts a model derived from Base", async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': SUSHI_CONFIG,
    'input/fsh/form.fsh': `Logical: Form
* ^extension[http://hl7.org/fhir/tools/StructureDefinition/logical-target].valueBoolean = true
* field 1..1 string "A field"`,
  });
  expect(guide.artifacts[0]?.resource).toHaveProperty('snapshot');
  expect(problems(guide)).toEqual(['fsh-warning input/fsh/form.fsh:2', 'dependency-missing input/fsh/form.fsh:2']);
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

const ORPHANS = `Profile: Local
Parent: National

Instance: Sample
InstanceOf: Local

Profile: Visit
Parent: Encounter
* subject only Reference(Local)
`;

it('reports a profile without a parent once, with what falls with it', async () => {
  const guide = await guideFrom({ 'sushi-config.yaml': SUSHI_CONFIG, 'input/fsh/a.fsh': ORPHANS });
  expect(problems(guide)).toEqual(['fsh-error input/fsh/a.fsh:1']);
  expect(guide.findings[0]?.message).toContain('skipped too: `input/fsh/a.fsh:9`, `input/fsh/a.fsh:4`');
});

it('only warns if a missing dependency may hold the parent or an extension', async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': `${SUSHI_CONFIG}dependencies:\n  national.core: 1.0.0\n`,
    'input/fsh/a.fsh': `${ORPHANS}* extension contains http://national.example/StructureDefinition/x named ward 0..1 MS\n`,
  });
  expect(problems(guide)).toEqual([
    'fsh-warning input/fsh/a.fsh:1',
    'fsh-warning input/fsh/a.fsh:10',
    'dependency-missing sushi-config.yaml:8',
  ]);
  expect(guide.findings.at(-1)?.message).toContain('The FSH that needs it is skipped in `input/fsh/a.fsh`');
});

it("takes no extension of HL7's for a missing parent of the same name", async () => {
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

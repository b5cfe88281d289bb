import { beforeEach, describe, expect, it } from 'vitest';
import {
  CLINIC,
  folderWith,
  guideFrom,
  packageFiles,
  pageHtml,
  problems,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
} from '../../../tests/support/guide-sources.js';
import { packageJson } from '../../exports/package-metadata.js';
import type { Guide } from '../model.js';

beforeEach(() => void useEmptyCaches());

const config = (...dependencies: string[]) => `${SUSHI_CONFIG}dependencies:\n  ${dependencies.join('\n  ')}\n`;
const notes = ({ findings }: Guide) =>
  findings.filter(({ rule }) => rule === 'dependency-version').map(({ message }) => message);

describe('a pinned version of HL7’s terminology', () => {
  const system = 'http://terminology.hl7.org/CodeSystem/organization-type';
  const files = {
    'sushi-config.yaml': config('hl7.terminology.r4: 5.5.0'),
    'input/pagecontent/index.md': '{% include dependency-table.xhtml %}',
    'input/examples/kiosk.json': {
      resourceType: 'Organization',
      id: 'kiosk',
      name: 'Example Kiosk',
      type: [{ coding: [{ system, code: 'kiosk' }] }],
    },
  };

  it('is used when it is supplied', async () => {
    const codes = { resourceType: 'CodeSystem', url: system, content: 'complete', concept: [{ code: 'kiosk' }] };
    const dependencies = [folderWith(packageFiles('hl7.terminology', '5.5.0', { 'codes.json': codes }))];
    const guide = await guideFrom(files, { dependencies });
    expect([problems(guide), notes(guide)]).toEqual([[], []]);
  });

  it('is otherwise replaced by the bundled one, which QA and the table of dependencies say', async () => {
    const guide = await guideFrom(files);
    expect(notes(guide)).toEqual([expect.stringMatching(/r4#5\.5\.0` is asked for, and Igloo's own copy, version `7/)]);
    expect(pageHtml(guide)).toMatch(/5\.5\.0 → 7\./);
    expect(guide.definitions.pinnedPackageOf(system)).toBe('hl7.terminology.r4#5.5.0');
  });

  it('lets FSH name a code system that now has only a NamingSystem', async () => {
    const guide = await guideFrom({
      'sushi-config.yaml': SUSHI_CONFIG,
      'input/fsh/a.fsh': 'ValueSet: Tests\n* LOINC#1234-5\n',
    });
    expect(guide.artifacts[0]?.resource).toMatchObject({ compose: { include: [{ system: 'http://loinc.org' }] } });
  });
});

describe('a parent with a version', () => {
  const ward = profile('ward', undefined, {
    name: 'Ward',
    version: '2.0.0',
    url: 'http://ward.example/fhir/StructureDefinition/ward',
  });
  const build = (parent: string) =>
    guideFrom(
      {
        'sushi-config.yaml': config('ward.example: 1.0.0'),
        'input/fsh/a.fsh': `Profile: Visitor\nParent: ${parent}\n* gender 1..\n\nInstance: one\nInstanceOf: Visitor\n* name.family = "Example"\n* gender = #other\n`,
      },
      { dependencies: [folderWith(packageFiles('ward.example', '2.0.0', { 'ward.json': ward }))] },
    );

  it('is found in the package that stands in for that version', async () => {
    const guide = await build('Ward|1.0.0');
    expect(guide.artifacts.map(({ slug }) => slug)).toEqual(['StructureDefinition-Visitor', 'Patient-one']);
    expect(problems(guide)).toEqual([]);
    expect(notes(guide)).toEqual([expect.stringContaining('version `2.0.0`, which was supplied, stands in')]);
    const { snapshot } = guide.definitions.structure(`${CLINIC}/StructureDefinition/Visitor`)!;
    expect(snapshot?.element.find(({ id }) => id === 'Patient.name')?.min).toBe(1);
  });

  it('that nothing declares is an error, and its profile keeps its page', async () => {
    const guide = await build('Ward|3.0.0');
    expect(guide.artifacts.map(({ slug }) => slug)).toContain('StructureDefinition-Visitor');
    expect(problems(guide)).toContainEqual(expect.stringMatching(/^fsh-error input\/fsh\/a.fsh/));
  });
});

it('keeps an alias in the package that a guide publishes', async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': config('ward.example: 2.0.0', 'old@npm:ward.example: 1.0.0'),
    'input/pagecontent/index.md': 'Welcome.',
  });
  expect(packageJson(guide).dependencies).toMatchObject({ 'ward.example': '2.0.0', 'old@npm:ward.example': '1.0.0' });
});

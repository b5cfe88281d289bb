import { beforeEach, describe, expect, it } from 'vitest';
import {
  CLINIC,
  folderWith,
  guideFrom,
  packageFiles,
  patient,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
} from '../../../tests/support/guide-sources.js';
import { asJson, type StructureDefinition } from '../../fhir/types.js';
import type { Guide } from '../model.js';
import { standingOf } from './standing.js';

beforeEach(() => void useEmptyCaches());

const CORE = 'http://hl7.org/fhir/StructureDefinition';
const resourceOf = ({ artifacts }: Guide, id: string) =>
  asJson(artifacts.find(({ resource }) => resource.id === id)!.resource);

describe('standards status and maturity', () => {
  const config = `${SUSHI_CONFIG}releaseLabel: STU 2
extension:
  - { url: ${CORE}/structuredefinition-fmm, valueInteger: 0 }
  - { url: ${CORE}/structuredefinition-standards-status, valueCode: trial-use }\n`;
  const files = {
    'input/resources/a.json': profile('a'),
    'input/resources/b.json': profile('b', undefined, {
      extension: [{ url: `${CORE}/structuredefinition-fmm`, valueInteger: 4 }],
    }),
    'input/examples/p.json': patient('p'),
  };

  it('pass from the guide to each definition that states none', async () => {
    const guide = await guideFrom({ ...files, 'sushi-config.yaml': config });
    expect(guide.metadata).toMatchObject({ releaseLabel: 'STU 2', standardsStatus: 'trial-use', maturity: 0 });
    expect(['a', 'b', 'p'].map((id) => standingOf(resourceOf(guide, id)))).toEqual([
      { standardsStatus: 'trial-use', maturity: 0 },
      { standardsStatus: 'trial-use', maturity: 4 },
      {},
    ]);
  });

  it('stay with the guide if `propagate-status` is false', async () => {
    const guide = await guideFrom({ ...files, 'sushi-config.yaml': `${config}parameters:\n  propagate-status: false` });
    expect(resourceOf(guide, 'a').extension).toBeUndefined();
  });
});

describe('pin-canonicals', () => {
  const LAB = 'http://lab.example/fhir/ValueSet/states';
  const bound = (valueSet: string) => ({ binding: { strength: 'extensible', valueSet } });
  const include = [{ system: `${CLINIC}/CodeSystem/c` }, { system: 'http://loinc.org' }];
  const files = {
    'input/resources/a.json': profile('a', {
      'meta.profile': { patternCanonical: `${CLINIC}/StructureDefinition/a` },
      'identifier.type': bound(`${CLINIC}/ValueSet/v`),
      maritalStatus: bound(LAB),
    }),
    'input/resources/v.json': { resourceType: 'ValueSet', id: 'v', compose: { include } },
    'input/resources/c.json': { resourceType: 'CodeSystem', id: 'c', content: 'complete', concept: [{ code: 'a' }] },
  };
  const build = (policy: string, declared = '2.0.0') => {
    const states = { resourceType: 'ValueSet', id: 'states', url: LAB, version: '2.0.0', status: 'active' };
    const config = `${SUSHI_CONFIG}dependencies:\n  lab.example: ${declared}\nparameters:\n  pin-canonicals: ${policy}`;
    const lab = folderWith(packageFiles('lab.example', '2.0.0', { 'ValueSet-states.json': states }));
    return guideFrom({ ...files, 'sushi-config.yaml': config }, { dependencies: [lab] });
  };
  const bindings = (guide: Guide, view: 'differential' | 'snapshot' = 'differential') =>
    (resourceOf(guide, 'a') as unknown as StructureDefinition)[view]!.element.flatMap(
      ({ binding }) => binding?.valueSet ?? [],
    );

  it('gives every reference the version that it resolves to', async () => {
    const guide = await build('pin-all');
    expect(bindings(guide)).toEqual([`${CLINIC}/ValueSet/v|1.10`, `${LAB}|2.0.0`]);
    expect(bindings(guide, 'snapshot')).toContain(`${LAB}|2.0.0`);
    expect(resourceOf(guide, 'a')).toMatchObject({
      url: `${CLINIC}/StructureDefinition/a`,
      baseDefinition: `${CORE}/Patient|4.0.1`,
      differential: { element: [{ patternCanonical: `${CLINIC}/StructureDefinition/a` }, {}, {}] },
    });
    expect(resourceOf(guide, 'v').compose).toEqual({ include: [{ ...include[0], version: '1.10' }, include[1]] });
  });

  it('leaves a reference that has one version with `pin-multiples`', async () => {
    expect(bindings(await build('pin-multiples'))).toEqual([`${CLINIC}/ValueSet/v`, LAB]);
  });

  it('never pins to a version that only stands in for the declared one', async () => {
    const guide = await build('pin-all', '1.0.0');
    expect(bindings(guide)).toEqual([`${CLINIC}/ValueSet/v|1.10`, LAB]);
    expect(guide.findings).toContainEqual(
      expect.objectContaining({ rule: 'source-setting', severity: 'information', line: 10 }),
    );
  });
});

it('gives actors and requirements groups of their own', async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': SUSHI_CONFIG,
    'input/resources/r.json': { resourceType: 'Requirements', id: 'r', url: `${CLINIC}/Requirements/r` },
    'input/resources/s.json': {
      resourceType: 'ActorDefinition',
      id: 's',
      url: `${CLINIC}/ActorDefinition/s`,
      type: 'system',
    },
  });
  expect(guide.groups.map(({ heading }) => heading)).toEqual([{ kind: 'actors' }, { kind: 'requirements' }]);
});

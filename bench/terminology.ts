// A generated SNOMED CT release of full size: what indexing it costs, and what it then adds to validating one resource.
import { closeSync, mkdirSync, openSync, readdirSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { describeCost, figure, IGLOO, runProcess, typical, type Bench, type ProcessCost, type Row } from './measure.js';

const CONCEPTS = 500_000;
const RUNS = 9;
const SCT = 'http://snomed.info/sct';
const SYLLABLES = 'ar bel cor dis en fal gra hep ion lym mus neu os pul ren sto tra ul vas zo'.split(' ');

const conceptId = (concept: number): string => `${1000 + concept}005`;

/** The same numbers on every run. */
function scatter(number: number, range: number): number {
  return (Math.imul(number ^ (number >>> 7), 2654435761) >>> 0) % range;
}

function termOf(description: number): string {
  const word = (seed: number): string => [0, 1, 2].map((at) => SYLLABLES[scatter(seed * 3 + at, 20)]).join('');
  return [0, 1, 2, 3, 4].map((at) => word(description * 5 + at)).join(' ');
}

/** `rowOf` gives a row's id, `active` and own columns. */
function writeRf2(file: string, columns: string, count: number, rowOf: (row: number) => (string | number)[]): void {
  const descriptor = openSync(file, 'w');
  let text = `${`id effectiveTime active moduleId ${columns}`.replaceAll(' ', '\t')}\r\n`;
  for (let row = 0; row < count; row++) {
    const [id, active, ...rest] = rowOf(row);
    text += `${id}\t20300101\t${active}\t900000000000207008\t${rest.join('\t')}\r\n`;
    if (text.length < 1 << 20 && row < count - 1) continue;
    writeSync(descriptor, text);
    text = '';
  }
  closeSync(descriptor);
}

/** For each concept: three terms, each in two dialects, and six relationships, of which two are `is-a` and two inactive. */
function writeRelease(folder: string): void {
  mkdirSync(folder);
  const file = (name: string): string => join(folder, `${name}Snapshot_XX_20300101.txt`);
  const descriptionId = (description: number): string => `${1000 + description}015`;
  writeRf2(file('sct2_Concept_'), 'definitionStatusId', CONCEPTS, (row) => [conceptId(row), 1, '900000000000074008']);
  writeRf2(file('sct2_Description_'), 'conceptId languageCode typeId term caseSignificanceId', 3 * CONCEPTS, (row) => {
    const type = row % 3 === 0 ? '900000000000003001' : '900000000000013009';
    return [descriptionId(row), 1, conceptId(Math.floor(row / 3)), 'en', type, termOf(row), '900000000000448009'];
  });
  writeRf2(file('der2_cRefset_Language'), 'refsetId referencedComponentId acceptabilityId', 6 * CONCEPTS, (row) => {
    const [dialect, description] = [row % 2 ? '900000000000508004' : '900000000000509007', row >> 1];
    const acceptability = description % 3 === 2 ? '900000000000549004' : '900000000000548007';
    return [
      `00000000-0000-4000-8000-${String(row).padStart(12, '0')}`,
      1,
      dialect,
      descriptionId(description),
      acceptability,
    ];
  });
  const columns = 'sourceId destinationId relationshipGroup typeId characteristicTypeId modifierId';
  writeRf2(file('sct2_Relationship_'), columns, 6 * (CONCEPTS - 1), (row) => {
    const [source, kind] = [1 + Math.floor(row / 6), row % 6];
    const parent = (source - 1) >> 3;
    const value = kind === 0 ? parent : kind === 1 ? Math.max(parent - scatter(row, 3), 0) : scatter(row, CONCEPTS);
    const [group, type] = kind < 2 ? [0, '116680003'] : [1, conceptId(10 + kind)];
    return [
      `${1000 + row}025`,
      Number(kind < 4),
      conceptId(source),
      conceptId(value),
      group,
      type,
      '900000000000011006',
      '900000000000451002',
    ];
  });
}

export async function terminologyRelease({ scratch }: Bench): Promise<Row[]> {
  const [release, cache] = [join(scratch, 'snomed'), join(scratch, 'terminology-cache')];
  writeRelease(release);
  const write = (name: string, resource: object): string => {
    writeFileSync(join(scratch, name), JSON.stringify(resource));
    return join(scratch, name);
  };
  // The filter takes in about a third of the release, as the clinical findings do of SNOMED CT.
  const binding = { strength: 'required', valueSet: `${SCT}?fhir_vs=isa/${conceptId(1)}` };
  const profile = write('finding.json', {
    resourceType: 'StructureDefinition',
    url: 'urn:finding',
    kind: 'resource',
    type: 'Condition',
    derivation: 'constraint',
    baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Condition',
    differential: { element: [{ id: 'Condition.code', path: 'Condition.code', binding }] },
  });
  const code = { coding: [{ system: SCT, code: conceptId(40_000), display: termOf(120_002) }] };
  const instance = write('condition.json', {
    resourceType: 'Condition',
    code,
    subject: { display: 'A fictional patient' },
  });
  const plain = [IGLOO, 'validate', instance, '--ig', profile, '--profile', 'urn:finding'];
  const checked = [...plain, '--ig', release, '--fail-on', 'incomplete'];

  const usualCache = process.env.IGLOO_CACHE ?? '';
  process.env.IGLOO_CACHE = cache;
  const indexing = await runProcess(checked);
  const [without, including]: [ProcessCost[], ProcessCost[]] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    without.push(await runProcess(plain));
    including.push(await runProcess(checked));
  }
  process.env.IGLOO_CACHE = usualCache;
  const megabytes = (folder: string): string =>
    figure(readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0) / 2 ** 20);
  const describe = (cost: ProcessCost): string => `${describeCost(cost)}, ${figure(cost.cpuSeconds, 2)} s of CPU`;
  return [
    ['The release, and its index', `${megabytes(release)} MB, ${megabytes(join(cache, 'terminology'))} MB`],
    ['Indexing it', describe(indexing)],
    ['One Condition, without the release', describe(typical(without))],
    ['One Condition, with it', describe(typical(including))],
    ['Time added', `${figure(100 * (typical(including).seconds / typical(without).seconds - 1))}%`],
  ];
}

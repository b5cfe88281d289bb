// Each download is read back by another library than the one that wrote it.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseXml } from '@rgrove/parse-xml';
import { parse } from 'csv-parse/sync';
import ExcelJS from 'exceljs';
import { unzipSync } from 'fflate';
import { BasePackageLoader, createSQLJSPackageDB, DiskBasedPackageCache } from 'fhir-package-loader';
import { Schema } from 'node-schematron';
import { Readable } from 'node:stream';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { structure, writeFiles } from '../../tests/support/sample-guide.js';
import { extensionOf, slicedBy, typed } from '../../tests/support/snapshots.js';
import { writeXml } from '../formats/write-xml.js';
import { loadProject } from '../guide/load.js';
import type { Guide } from '../guide/model.js';
import { readArchive } from '../packages/archive.js';
import { downloadFiles } from './downloads.js';
import { guideDownloads } from '../guide/addresses/downloads.js';

const FORMULA = '=HYPERLINK("http://example.org","a, b")';
const AWKWARD_URL = `http://example.org/it's?a="<b>"&c`;
const LONG_NAME = `MedicinalProductUndesirableEffect-${'a'.repeat(64)}`;

const note = structure('note', 'Extension', {
  'Extension.url': { fixedUri: structure('note', 'Extension', {}).url },
  'Extension.value[x]': { min: 1, ...typed('string', 'code') },
});
const patient = structure(
  'patient',
  'Patient',
  {
    'Patient.extension:note': { min: 1, max: '1', ...extensionOf(note.url) },
    'Patient.extension:awkward': { max: '0', ...extensionOf(AWKWARD_URL) },
    'Patient.identifier': {
      min: 1,
      mustSupport: true,
      short: FORMULA,
      definition: 'Two\nlines <&>',
      comment: 'x'.repeat(40_000),
      label: 'constructor',
      ...slicedBy('system'),
    },
    'Patient.identifier.value': { min: 1 },
    'Patient.identifier:own': { min: 1 },
    'Patient.deceased[x]': { max: '0' },
    'Patient.maritalStatus': {
      patternCodeableConcept: { text: 'a < b' },
      mapping: [{ identity: 'own', map: 'PID-16' }],
    },
  },
  { mapping: [{ identity: 'own', name: 'Own' }], identifier: [{ value: 'urn:oid:1.2.3' }] },
);
const example = {
  resourceType: 'Patient',
  id: 'fictional',
  extension: [{ url: note.url, valueCode: 'a' }],
  identifier: [{ value: '1' }],
};

const folder = mkdtempSync(join(tmpdir(), 'igloo-exports-'));
let guide: Guide;
let files: Map<string, Buffer>;

async function makeAll(reversed = false) {
  const made = new Map<string, Buffer>();
  const list = downloadFiles(guide);
  for (const file of reversed ? list.toReversed() : list) {
    if ('contents' in file) made.set(file.path, Buffer.from(await file.contents()));
  }
  return made;
}

const jsonOf = (bytes: Uint8Array | undefined) => JSON.parse(Buffer.from(bytes!).toString());

beforeAll(async () => {
  const identity = {
    name: 'Sample',
    version: '1.0.0',
    status: 'draft',
    date: '2024-05-06T07:08:09+02:00',
    packageId: 'example.sample',
    fhirVersion: ['4.0.1'],
  };
  writeFiles(join(folder, 'profiles/sample'), {
    'guide.json': {
      resourceType: 'ImplementationGuide',
      id: 'sample',
      url: 'http://example.org/sample/ImplementationGuide/sample',
      ...identity,
    },
    'note.json': note,
    'patient.json': patient,
    'impossible.json': structure('impossible', 'Patient', { 'Patient.nothing': {} }),
    'examples/fictional.json': example,
    'examples/long.json': { resourceType: 'MedicinalProductUndesirableEffect', id: 'a'.repeat(64) },
    'examples/invalid/wrong.json': { resourceType: 'Patient', id: 'wrong', gender: 'none' },
  });
  guide = (await loadProject(folder)).guides[0]!;
  files = await makeAll();
});
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.useRealTimers());

test('every resource is there as JSON and XML, and every guide-wide file that pages link to', () => {
  expect(jsonOf(files.get('Patient-fictional.json'))).toEqual(example);
  expect(parseXml(files.get('StructureDefinition-patient.xml')!.toString()).root!.name).toBe('StructureDefinition');
  expect([...files.keys()]).toEqual(
    expect.arrayContaining(['ImplementationGuide-sample.xml', ...guideDownloads(guide).map(({ file }) => file)]),
  );
  expect([...files.keys()].filter((name) => name.includes('impossible'))).toEqual([
    'StructureDefinition-impossible.json',
    'StructureDefinition-impossible.xml',
    'StructureDefinition-impossible.ttl',
  ]);
});

test('the same input gives the same bytes, whenever and in whatever order they are made', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2040-03-04T05:06:07Z') });
  const again = await makeAll(true);
  expect([...files].filter(([name, bytes]) => !bytes.equals(again.get(name)!)).map(([name]) => name)).toEqual([]);
});

test('CSV has a full row for each element, and no formulas', () => {
  const csv = files.get('StructureDefinition-patient.csv')!;
  expect([...csv.subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
  const rows = parse<Record<string, string>>(csv, { columns: true, bom: true });
  expect(rows.map(({ Id }) => Id)).toEqual(
    jsonOf(files.get('StructureDefinition-patient.json')).snapshot.element.map(({ id }: { id: string }) => id),
  );
  expect(rows.find(({ Id }) => Id === 'Patient.identifier')).toMatchObject({
    Min: '1',
    'Must Support?': 'Y',
    Short: `'${FORMULA}`,
    Definition: 'Two\nlines <&>',
    'Slicing Discriminator': 'value:system',
  });
  expect(rows.find(({ Id }) => Id === 'Patient.maritalStatus')).toMatchObject({
    Pattern: '<text value="a &lt; b"/>',
    'Base Path': 'Patient.maritalStatus',
    'Mapping: Own': 'PID-16',
  });
});

test('Excel keeps text as text, within its limits, and starts filtered to must-support', async () => {
  const workbook = await new ExcelJS.Workbook().xlsx.read(
    Readable.from(files.get('StructureDefinition-patient.xlsx')!),
  );
  const [metadata, elements] = workbook.worksheets;
  expect([metadata!.name, elements!.name, metadata!.getCell('B2').value, elements!.getCell('A1').value]).toEqual([
    'Metadata',
    'Elements',
    patient.url,
    'ID',
  ]);
  const shown = elements!.getRows(2, elements!.rowCount - 1)!.filter(({ hidden }) => !hidden);
  expect(shown.map((row) => row.getCell('A').value)).toEqual(['Patient.identifier']);
  expect(shown[0]!.getCell('L')).toMatchObject({ type: ExcelJS.ValueType.String, value: FORMULA });
  expect(shown[0]!.getCell('E').text).toBe('constructor');
  expect(shown[0]!.getCell('M').text).toBe('Two\nlines <&>');
  expect(shown[0]!.getCell('N').text).toHaveLength(32_767);
});

describe('Schematron', () => {
  const failures = (profile: string, instance: object) =>
    Schema.fromString(files.get(`StructureDefinition-${profile}.sch`)!.toString())
      .validateString(writeXml({ resourceType: 'Patient', ...instance }, guide.definitions), {})
      .map(({ message }) => message);

  test('passes a good instance, whatever it contains', () => {
    expect(failures('patient', { ...example, contained: [{ resourceType: 'Patient' }] })).toEqual([]);
    expect(failures('note', example)).toEqual([]);
  });

  test('finds each cardinality that a bad one breaks', () => {
    const bad = {
      extension: [{ url: AWKWARD_URL, valueCode: 'a' }],
      identifier: [{ system: 'urn:a' }],
      deceasedBoolean: true,
    };
    expect(failures('patient', bad).sort()).toEqual([
      'Patient.deceased[x]: the maximum cardinality is 0',
      'Patient.extension:awkward: the maximum cardinality is 0',
      'Patient.extension:note: the minimum cardinality is 1',
      'Patient.identifier.value: the minimum cardinality is 1',
    ]);
    expect(failures('note', { extension: [{ url: note.url }] })).toEqual([
      'Extension.value[x]: the minimum cardinality is 1',
    ]);
  });
});

describe('the package', () => {
  test('loads in fhir-package-loader, with snapshots', async () => {
    const cache = new DiskBasedPackageCache(join(folder, 'cache'));
    await cache.cachePackageTarball('example.sample', '1.0.0', Readable.from(files.get('package.tgz')!));
    const noRegistry = {
      resolveVersion: async (_: string, version: string) => version,
      download: () => Promise.reject(new Error('offline')),
    };
    const loader = new BasePackageLoader(await createSQLJSPackageDB(), cache, noRegistry, undefined as never);
    expect(await loader.loadPackage('example.sample', '1.0.0')).toBe('LOADED');
    expect(loader.findResourceJSON(patient.url).snapshot.element.length).toBeGreaterThan(40);
    expect(loader.findPackageJSON('example.sample', '1.0.0')).toMatchObject({
      type: 'IG',
      date: '20240506050809',
      canonical: 'http://example.org/sample',
      fhirVersions: ['4.0.1'],
      dependencies: { 'hl7.fhir.r4.core': '4.0.1' },
    });
  });

  test('has an index, the valid examples, Schematron and the map of its pages', async () => {
    writeFileSync(join(folder, 'package.tgz'), files.get('package.tgz')!);
    const packed = await readArchive(join(folder, 'package.tgz'));
    expect([...packed.keys()].filter((name) => name.startsWith('example/')).sort()).toEqual([
      'example/.index.json',
      `example/${LONG_NAME}.json`,
      'example/Patient-fictional.json',
    ]);
    expect(packed.get('xml/StructureDefinition-note.sch')).toEqual(files.get('StructureDefinition-note.sch'));
    expect(jsonOf(packed.get('.index.json')).files).toContainEqual(
      expect.objectContaining({
        filename: 'StructureDefinition-patient.json',
        url: patient.url,
        kind: 'resource',
        type: 'Patient',
      }),
    );
    expect(jsonOf(packed.get('other/spec.internals')).paths[patient.url]).toBe('StructureDefinition-patient.html');
  });

  test('is described by the manifest and the list of canonicals', () => {
    expect(jsonOf(files.get('package.manifest.json'))).toEqual({
      name: 'example.sample',
      version: '1.0.0',
      fhirVersion: ['4.0.1'],
      date: '20240506050809',
    });
    const canonicals = jsonOf(files.get('canonicals.json'));
    expect(canonicals.map(({ id }: { id: string }) => id)).toEqual(['sample', 'impossible', 'note', 'patient']);
    expect(canonicals[3]).toMatchObject({ type: 'StructureDefinition', url: patient.url, oids: ['1.2.3'] });
  });
});

test('each zip holds the single downloads of its kind', () => {
  const zips = [...files]
    .filter(([name]) => name.endsWith('.zip'))
    .map(([name, bytes]) => [name, unzipSync(bytes)] as const);
  expect(zips).toHaveLength(9);
  for (const [, entries] of zips) {
    for (const [name, bytes] of Object.entries(entries)) expect(files.get(name)!.equals(bytes)).toBe(true);
  }
  expect(Object.keys(new Map(zips).get('csvs.zip')!).sort()).toEqual([
    'StructureDefinition-note.csv',
    'StructureDefinition-patient.csv',
  ]);
});

import { strToU8, zipSync } from 'fflate';
import { readdirSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { workspace } from '../../../tests/support/cli.js';
import {
  C,
  L,
  LOINC,
  LOINC_RELEASE,
  SCT,
  SCT_VERSION,
  sctId,
  SNOMED_EDITION,
  SNOMED_EXTENSION,
  under,
} from '../../../tests/support/terminology-releases.js';
import { Terminology } from '../../terminology/terminology.js';
import { createChecker } from '../../validator/checker.js';
import { loadDefinitions } from '../load.js';

const FILES = {
  ...under('sct', SNOMED_EDITION),
  ...under('extension', SNOMED_EXTENSION),
  ...under('Loinc_9.01', LOINC_RELEASE),
};
const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)])));
const NAMES = new Map([...Object.entries(C), ...Object.entries(L)].map(([name, code]) => [code, name]));
const withIds = (text) => text.replace(/@(\w+)/g, (_, name) => C[name]);

function setUp(files = {}) {
  const { folder } = workspace({ ...FILES, ...files });
  vi.stubEnv('IGLOO_CACHE', join(folder, 'cache'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const load = (paths, onProgress?) =>
    loadDefinitions({ sources: paths.map((path) => join(folder, path)), onProgress });
  return { folder, load };
}

let shared;
const loaded = () => (shared ??= setUp().load(['sct', 'Loinc_9.01']));

/** The members by name, after checking that membership and expansion agree. */
function members(definitions, system, [property, op, value], version?) {
  const terminology = new Terminology(definitions);
  const valueSet = {
    resourceType: 'ValueSet',
    compose: { include: [{ system, version, filter: [{ property, op, value: withIds(value) }] }] },
  };
  const { codes, gaps } = terminology.expand(valueSet);
  if (gaps.length > 0) return gaps.join();
  for (const code of terminology.editions(system)[0].release.allCodes())
    expect(terminology.contains(valueSet, { system, code }).answer).toBe(
      codes.some((one) => one.code === code) ? 'yes' : 'no',
    );
  return codes
    .map(({ code }) => NAMES.get(code) ?? code)
    .sort()
    .join(' ');
}

const issuesOf = (definitions, coding, more = {}) =>
  createChecker(definitions)
    .check({ resourceType: 'Basic', code: { coding: [coding] }, ...more })
    .issues.filter(({ rule }) => rule.startsWith('code-'));
const briefs = (issues) =>
  issues.map(({ severity, rule, path }) => `${severity} ${rule} ${path.split('.').at(-1)}`).join();

describe('SNOMED CT', () => {
  it.each([
    ['concept', 'is-a', '@blight', 'blight leafBlight rootBlight'],
    ['concept', 'descendent-of', '@ailment', 'blight leafBlight rootBlight wilt'],
    ['concept', 'descendent-leaf', '@ailment', 'leafBlight rootBlight wilt'],
    ['concept', 'child-of', '@ailment', 'blight wilt'],
    ['concept', 'generalizes', '@leaf', 'leaf part root'],
    ['concept', 'is-not-a', '@ailment', 'count garden leaf module part root site stem'],
    ['concept', 'in', '@garden', 'leaf wilt'],
    ['concept', 'in', '@leaf,@stem', 'leaf stem'],
    ['parent', '=', '@part', 'leaf stem'],
    ['inactive', '=', 'true', 'oldRot'],
    [C.site, '=', '@stem', 'wilt'],
  ])('filters by %s %s %s', async (property, op, value, expected) => {
    expect(members(await loaded(), SCT, [property, op, value])).toBe(expected);
  });

  it.each([
    ['<< @blight |any term| /* a comment */', 'blight leafBlight rootBlight'],
    ['<<! @ailment', 'ailment blight wilt'],
    ['>! @leafBlight or > @leaf', 'blight part root'],
    ['^ @garden AND < @ailment', 'wilt'],
    ['< @ailment MINUS (<< @blight MINUS @rootBlight)', 'rootBlight wilt'],
    ['!!> (< @ailment)', 'blight wilt'],
    ['* : @site = << @part', 'leafBlight wilt'],
    ['< @ailment : [0..0] @site = *', 'blight rootBlight'],
    ['< @ailment : [2..*] @site = *', 'wilt'],
    ['< @ailment : @site != @leaf', 'wilt'],
    ['< @ailment : @site = @leaf, @count >= #2', 'wilt'],
    ['< @ailment : { @site = @leaf, @count >= #2 }', ''],
    ['< @ailment : { @site = @stem, @count = #3 } OR ((@count OR @site) < #2)', 'leafBlight wilt'],
    ['< @part : R @site = << @blight', 'leaf'],
    ['@wilt . @site', 'leaf stem'],
  ])('evaluates the ECL %s', async (ecl, expected) => {
    expect(members(await loaded(), SCT, ['constraint', '=', ecl])).toBe(expected);
  });

  it.each([
    ['<< @blight OR @leaf AND @stem', 'error valueset-filter', 'brackets must say'],
    ['<< blight', 'error valueset-filter', 'a concept’s id is expected at `blight`'],
    ['<< @unused', 'error valueset-filter', 'is not a concept of this release'],
    ['('.repeat(5000), 'error valueset-filter', 'nested more than'],
    ['<< @blight {{ term = "leaf" }}', 'information valueset-unchecked', 'does not evaluate'],
  ])('says what is wrong with, or unsupported in, an ECL filter (%#)', async (ecl, brief, message) => {
    const include = [{ system: SCT, filter: [{ property: 'constraint', op: '=', value: withIds(ecl) }] }];
    const { issues } = createChecker(await loaded()).check({
      resourceType: 'ValueSet',
      status: 'draft',
      compose: { include },
    });
    expect(
      issues
        .filter(({ rule }) => rule.startsWith('valueset'))
        .map((one) => [`${one.severity} ${one.rule}`, one.path, one.message]),
    ).toEqual([[brief, 'ValueSet.compose.include[0].filter[0]', expect.stringContaining(message)]]);
  });

  it('resolves implicit value sets, with the display of a dialect', async () => {
    const terminology = new Terminology(await loaded());
    const displays = (query, language?) => terminology.expand(query, { language }).codes.map(({ display }) => display);
    expect(displays(`${SCT}?fhir_vs=refset/${C.garden}`)).toEqual(['Wilt', 'Leaf']);
    expect(displays(`${SCT_VERSION}?fhir_vs=ecl/${encodeURIComponent(`< ${C.part}`)}`)).toEqual(['Leaf', 'Stem']);
    expect(['en', 'en-GB', 'es'].flatMap((language) => displays(`${SCT}?fhir_vs=isa/${C.wilt}`, language))).toEqual([
      'Wilt',
      'Withering',
      'Marchitez',
    ]);
  });

  it.each([
    [{ code: C.wilt, display: 'droop' }, ''],
    [{ code: C.wilt, display: 'Wilt (ailment)', version: SCT_VERSION.replace('/sct/', '/xsct/') }, ''],
    [{ code: C.wilt, display: 'The sags' }, 'warning code-display display'],
    [{ code: C.wilt, display: 'Leaf' }, 'error code-display display'],
    [{ code: C.oldRot }, 'warning code-status code'],
    [{ code: C.unused }, 'error code-unknown code'],
    [{ code: 'banana' }, 'error code-unknown code'],
    [{ code: sctId(1, '8888888') }, 'information code-unchecked coding[0]'],
    [{ code: C.unused, version: `${SCT}/${C.module}/version/20310101` }, 'information code-unchecked coding[0]'],
    [{ code: withIds('@blight |Blight| : { @site = (@leaf : @count = #2) }') }, 'information code-unchecked coding[0]'],
    [{ code: withIds('@blight : @site = @unused') }, 'error code-unknown code'],
    [{ code: withIds('@blight : @site') }, 'error code-unknown code'],
  ])('checks %j', async (coding, expected) => {
    expect(briefs(issuesOf(await loaded(), { system: SCT, ...coding }))).toBe(expected);
  });

  it('decides an expression’s membership only where its focus is enough', async () => {
    const terminology = new Terminology(await loaded());
    const code = withIds('@blight:@site=@leaf');
    const answer = (...filter) =>
      terminology.contains({ compose: { include: [{ system: SCT, filter }] } }, { system: SCT, code }).answer;
    const isA = (value) => ({ property: 'concept', op: 'is-a', value });
    expect([answer(isA(C.ailment)), answer(isA(C.leafBlight))]).toEqual(['yes', 'unknown']);
    expect(answer(isA(C.ailment), { property: 'expressions', op: '=', value: 'false' })).toBe('no');
  });

  it('does not refuse the concept of an extension that is not loaded', async () => {
    const found = new Terminology(await loaded()).contains(`${SCT}?fhir_vs=isa/${C.blight}`, {
      system: SCT,
      code: sctId(1, '8888888'),
    });
    expect(found).toMatchObject({ answer: 'unknown', reason: expect.stringContaining('namespace 8888888') });
  });

  it('merges an extension with its edition in either order, and refuses nothing by an extension alone', async () => {
    const { load } = setUp();
    for (const paths of [
      ['sct', 'extension'],
      ['extension', 'sct'],
    ])
      expect(members(await load(paths), SCT, ['concept', 'is-a', '@blight'])).toBe('blight leafBlight mould');
    expect(issuesOf(await load(['extension']), { system: SCT, code: C.wilt })[0].message).toContain(
      'without the edition',
    );
  });
});

describe('LOINC', () => {
  it.each([
    ['COMPONENT', '=', 'LP9901-1', 'old sap'],
    ['COMPONENT', '=', 'bark', 'bark'],
    ['CLASS', '=', 'LP9902-2', 'bark'],
    ['CLASS', 'regex', 'TREE(\\..*)?', 'bark sap'],
    ['SCALE_TYP', 'in', 'Nom,Ord', 'bark'],
    ['STATUS', '=', 'DEPRECATED', 'old'],
    ['copyright', '=', '3rdParty', 'bark'],
    ['parent', '=', 'LP9900-0', 'LP9901-1'],
    ['ancestor', '=', 'LP9900-0', 'LP9901-1 sap'],
    ['concept', 'is-a', 'LP9901-1', 'LP9901-1 sap'],
    ['LIST', '=', 'LL9901-1', 'LA9901-1 LA9902-2'],
    ['answers-for', '=', L.bark, 'LA9901-1 LA9902-2'],
    ['LIST', '=', 'LL9902-2', 'the answers of the LOINC list `LL9902-2` are defined outside LOINC'],
    ['colour', '=', 'green', 'the loaded release of LOINC does not have the property `colour`'],
  ])('filters by %s %s %s', async (property, op, value, expected) => {
    expect(members(await loaded(), LOINC, [property, op, value], '9.01')).toBe(expected);
  });

  it.each([
    [{ code: L.sap, display: 'Sap Vol' }, ''],
    [{ code: L.sap, display: 'Saftmenge im Stamm' }, ''],
    [{ code: 'LA9901-1', display: 'Smooth' }, ''],
    [{ code: L.sap, display: 'Bark texture' }, 'error code-display display'],
    [{ code: L.old }, 'warning code-status code'],
    [{ code: L.unused }, 'error code-unknown code'],
    [{ code: L.unused, version: '9.02' }, 'information code-unchecked coding[0]'],
    [{ code: 'LG9901-1' }, 'information code-unchecked coding[0]'],
  ])('checks %j', async (coding, expected) => {
    expect(briefs(issuesOf(await loaded(), { system: LOINC, ...coding }))).toBe(expected);
  });

  it('resolves an answer list’s implicit value set', async () => {
    const { codes } = new Terminology(await loaded()).expand(`${LOINC}/vs/LL9901-1`);
    expect(codes.map(({ display }) => display)).toEqual(['Smooth', 'Furrowed']);
  });

  it('refuses no well-formed code by an excerpt', async () => {
    const table = LOINC_RELEASE['LoincTable/Loinc.csv'].replace(`,"${L.sap}"\r`, `,"${L.unused}"\r`);
    const definitions = await setUp({ 'some/Loinc.csv': table }).load(['some']);
    expect(issuesOf(definitions, { system: LOINC, code: L.unused })[0].message).toContain('only an excerpt');
  });
});

describe('the files of a release', () => {
  it('reads zips, indexes once, and indexes again if the files change or the cache is damaged', async () => {
    const { folder, load } = setUp({
      'a.zip': zipOf(under('SnomedCT_Test', SNOMED_EDITION)),
      'b.zip': zipOf(LOINC_RELEASE),
    });
    const indexed = async () => {
      const activities = new Set();
      const terminology = new Terminology(await load(['a.zip', 'b.zip'], (activity) => activities.add(activity)));
      expect([
        terminology.lookup({ system: SCT, code: C.leaf }).answer,
        terminology.lookup({ system: LOINC, code: L.sap }).answer,
      ]).toEqual(['yes', 'yes']);
      return [...activities];
    };
    expect(await indexed()).toEqual(['Indexing LOINC', 'Indexing SNOMED CT']);
    expect(await indexed()).toEqual([]);
    writeFileSync(join(folder, 'b.zip'), zipOf({ 'Loinc.csv': `\uFEFF${LOINC_RELEASE['LoincTable/Loinc.csv']}` }));
    expect(await indexed()).toEqual(['Indexing LOINC']);
    for (const name of readdirSync(join(folder, 'cache/terminology')))
      truncateSync(join(folder, 'cache/terminology', name), 900);
    expect(await indexed()).toHaveLength(2);
  });

  const CONCEPTS = 'sct/Snapshot/Terminology/sct2_Concept_Snapshot_XX_20300101.txt';
  it.each([
    [
      'sct',
      { [CONCEPTS]: `${FILES[CONCEPTS]}123456\t20300101\r\n` },
      /Concept_Snapshot.*txt:16: The row has 2 fields, not 5/,
    ],
    [
      'sct',
      { [CONCEPTS]: FILES[CONCEPTS].replace(C.root, '1.2E+10') },
      /txt:2: `1.2E\+10` is not a SNOMED CT identifier/,
    ],
    ['sct', { [CONCEPTS]: Buffer.from(`\uFEFF${FILES[CONCEPTS]}`, 'utf16le') }, /not in UTF-8/],
    [
      'Loinc_9.01',
      { 'Loinc_9.01/LoincTable/Loinc.csv': 'LOINC_NUM;STATUS\n' },
      /Loinc.csv:1: The header has no column `LOINC_NUM`/,
    ],
    ['a.zip', { 'a.zip': zipOf({ 'Full/sct2_Concept_Full_XX_20300101.txt': '' }) }, /no RF2 snapshot/],
    ['a.zip', { 'a.zip': zipOf(SNOMED_EDITION).subarray(0, 500) }, /cannot be read as a zip/],
  ])('names the file, line and cause of a fault (%#)', async (path, files, message) => {
    const { folder, load } = setUp(files);
    expect((await load([path])).faults).toEqual([
      { file: join(folder, path), message: expect.stringMatching(message) },
    ]);
  });
});

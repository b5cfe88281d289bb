// Tiny made-up releases in the layouts of SNOMED CT and LOINC. Only the ids that the formats themselves fix are real.
import { checkDigitFault } from '../../src/terminology/check-digits.js';

export const SCT = 'http://snomed.info/sct';
export const LOINC = 'http://loinc.org';

const withCheckDigit = (system: string, stem: string) =>
  [...'0123456789'].map((digit) => stem + digit).find((code) => !checkDigitFault(system, code))!;

/** The id of a made-up concept, in a namespace of its own. */
export const sctId = (number: number, namespace = '9999999') => withCheckDigit(SCT, `${number}${namespace}10`);
export const loincCode = (number: number) => withCheckDigit(LOINC, `${990000 + number}-`);

const NAMES =
  'root ailment blight leafBlight rootBlight wilt oldRot part leaf stem site count module garden mould unused';
export const C = Object.fromEntries(NAMES.split(' ').map((name, at) => [name, sctId(at + 1)]));
export const SCT_VERSION = `${SCT}/${C.module}/version/20300101`;

const [IS_A, US, GB] = ['116680003', '900000000000509007', '900000000000508004'];
const [SYNONYM, FULL_NAME, PREFERRED] = ['900000000000013009', '900000000000003001', '900000000000548007'];
const RELATIONSHIP = 'relationshipGroup typeId characteristicTypeId modifierId';

type Row = (string | number)[];

/** An RF2 file. Each row starts with its id and `active`. */
export function rf2(columns: string, rows: Row[], time = '20300101') {
  const lines = rows.map(([id, active, ...rest]) => [id, time, active, C.module, ...rest].join('\t'));
  return [`id effectiveTime active moduleId ${columns}`.replaceAll(' ', '\t'), ...lines, ''].join('\r\n');
}

const link = (id: number, source: string, type: string, value: string, group = 0, active = 1): Row => [
  id,
  active,
  source,
  value,
  group,
  type,
  '900000000000011006',
  '900000000000451002',
];
const term = (id: number, concept: string, text: string, { type = SYNONYM, language = 'en', active = 1 } = {}): Row => [
  id,
  active,
  concept,
  language,
  type,
  text,
  '900000000000448009',
];

function snomedFiles(time: string, concepts: Row[], terms: Row[], links: Row[]) {
  return {
    [`Snapshot/Terminology/sct2_Concept_Snapshot_XX_${time}.txt`]: rf2(
      'definitionStatusId',
      concepts.map((row) => [...row, '900000000000074008']),
      time,
    ),
    [`Snapshot/Terminology/sct2_Description_Snapshot-en_XX_${time}.txt`]: rf2(
      'conceptId languageCode typeId term caseSignificanceId',
      terms,
      time,
    ),
    [`Snapshot/Terminology/sct2_Relationship_Snapshot_XX_${time}.txt`]: rf2(
      `sourceId destinationId ${RELATIONSHIP}`,
      links,
      time,
    ),
  };
}

const PARENTS = {
  ailment: 'root',
  blight: 'ailment',
  leafBlight: 'blight',
  rootBlight: 'blight',
  wilt: 'ailment',
  part: 'root',
  leaf: 'part',
  stem: 'part',
  site: 'root',
  count: 'root',
  module: 'root',
  garden: 'root',
};
const CONCEPTS = ['root', 'oldRot', ...Object.keys(PARENTS)];
const displayOf = (name: string) =>
  name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replace(/^./, (letter) => letter.toUpperCase());

export const SNOMED_EDITION = {
  ...snomedFiles(
    '20300101',
    CONCEPTS.map((name) => [C[name], Number(name !== 'oldRot')]),
    [
      term(900, C.wilt, 'Droop'),
      term(901, C.wilt, 'Wilt (ailment)', { type: FULL_NAME }),
      term(902, C.wilt, 'Withering'),
      term(903, C.wilt, 'The sags', { active: 0 }),
      term(904, C.wilt, 'Marchitez', { language: 'es' }),
      ...CONCEPTS.map((name, at) => term(100 + at, C[name], displayOf(name))),
    ],
    [
      ...Object.entries(PARENTS).map(([child, parent], at) => link(100 + at, C[child], IS_A, C[parent])),
      link(200, C.leafBlight, C.site, C.leaf, 1),
      link(201, C.wilt, C.site, C.leaf, 1),
      link(202, C.wilt, C.site, C.stem, 2),
      link(203, C.wilt, IS_A, C.blight, 0, 0),
    ],
  ),
  'Snapshot/Terminology/sct2_RelationshipConcreteValues_Snapshot_XX_20300101.txt': rf2(
    `sourceId value ${RELATIONSHIP}`,
    [link(300, C.wilt, C.count, '#3', 2), link(301, C.leafBlight, C.count, '#1', 1)],
  ),
  'Snapshot/Refset/Language/der2_cRefset_LanguageSnapshot-en_XX_20300101.txt': rf2(
    'refsetId referencedComponentId acceptabilityId',
    [
      ...CONCEPTS.map((_, at) => [`us${at}`, 1, US, 100 + at, PREFERRED]),
      ['full', 1, US, 901, PREFERRED],
      ['gb', 1, GB, 902, PREFERRED],
    ],
  ),
  'Snapshot/Refset/Content/der2_Refset_SimpleSnapshot_XX_20300101.txt': rf2('refsetId referencedComponentId', [
    ['a', 1, C.garden, C.wilt],
    ['b', 1, C.garden, C.leaf],
    ['c', 0, C.garden, C.stem],
  ]),
};

/** Adds a mould among the blights, and takes root blight out of them. */
export const SNOMED_EXTENSION = snomedFiles(
  '20300601',
  [[C.mould, 1]],
  [term(950, C.mould, 'Mould')],
  [link(400, C.mould, IS_A, C.blight), link(103, C.rootBlight, IS_A, C.blight, 0, 0)],
);

export const L = { sap: loincCode(1), bark: loincCode(2), old: loincCode(3), unused: loincCode(4) };
const csv = (...rows: string[]) => rows.map((row) => `"${row.replaceAll('|', '","')}"\r\n`).join('');

export const LOINC_RELEASE = {
  'LoincTable/Loinc.csv': csv(
    'LOINC_NUM|COMPONENT|PROPERTY|SCALE_TYP|CLASS|STATUS|SHORTNAME|LONG_COMMON_NAME|EXTERNAL_COPYRIGHT_NOTICE|AssociatedObservations',
    `${L.sap}|Sap|Vol|Qn|TREE.FLUID|ACTIVE|Sap Vol|Sap volume, in trunk||`,
    `${L.bark}|Bark|Type|Nom|TREE|ACTIVE|Bark Type|Bark texture|© A fictional arboretum|${L.sap}`,
    `${L.old}|Sap|Mass|Qn|SHRUB|DEPRECATED||Deprecated sap mass||`,
  ),
  'AccessoryFiles/PartFile/Part.csv': csv(
    'PartNumber|PartTypeName|PartName|Status',
    'LP9901-1|COMPONENT|Sap|ACTIVE',
    'LP9902-2|CLASS|TREE|ACTIVE',
  ),
  'AccessoryFiles/PartFile/LoincPartLink_Primary.csv': csv(
    'LoincNumber|PartNumber|PartName|Property',
    ...[L.sap, L.old].map((code) => `${code}|LP9901-1|Sap|http://loinc.org/property/COMPONENT`),
  ),
  'AccessoryFiles/ComponentHierarchyBySystem/ComponentHierarchyBySystem.csv': csv(
    'IMMEDIATE_PARENT|CODE|CODE_TEXT',
    '|LP9900-0|Plants',
    'LP9900-0|LP9901-1|Sap',
    `LP9901-1|${L.sap}|Sap Vol`,
  ),
  'AccessoryFiles/AnswerFile/AnswerList.csv': csv(
    'AnswerListId|AnswerListName|AnswerStringId|DisplayText',
    'LL9901-1|Textures|LA9901-1|Smooth',
    'LL9901-1|Textures|LA9902-2|Furrowed',
    'LL9902-2|Species||',
  ),
  'AccessoryFiles/AnswerFile/LoincAnswerListLink.csv': csv('LoincNumber|AnswerListId', `${L.bark}|LL9901-1`),
  'AccessoryFiles/LinguisticVariants/deDE15LinguisticVariant.csv': csv(
    'LOINC_NUM|COMPONENT|LONG_COMMON_NAME',
    `${L.sap}|Saft|Saftmenge im Stamm`,
  ),
};

/** The files of a release, in a folder. */
export const under = (folder: string, files: Record<string, string>) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));

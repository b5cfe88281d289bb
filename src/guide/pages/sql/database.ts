// The tables of the IG Publisher's `package.db` that pages query.
import type { SqlValue } from 'sql.js';
import { objectsOf, textOf } from '../../../fhir/loose-json.js';
import { asJson, type JsonObject } from '../../../fhir/types.js';
import { writeJson } from '../../../formats/write-json.js';
import { publishedTerminology } from '../../../terminology/terminology.js';
import { standingOf } from '../../artifacts/standing.js';
import type { Artifact, Guide } from '../../model.js';
import type { Query } from './worker.js';

type Row = unknown[];

const TABLES: [name: string, columns: string, rows: (guide: Guide) => Row[]][] = [
  ['Metadata', 'Name Value', metadataRows],
  [
    'Resources',
    `Type Id Web Url Version Status Date Name Title Experimental Realm Description Purpose Copyright CopyrightLabel
     derivation standardStatus kind sdType base content supplements Json`,
    ({ artifacts }) => artifacts.map(resourceRow),
  ],
  ['Concepts', 'ResourceKey ParentKey Code Display Definition', conceptRows],
  [
    'ConceptMappings',
    'ResourceKey SourceSystem SourceVersion SourceCode Relationship TargetSystem TargetVersion TargetCode',
    mappingRows,
  ],
  ['ValueSet_Codes', 'ResourceKey ValueSetUri ValueSetVersion System Version Code Display', expansionRows],
];

export const TABLE_NAMES = TABLES.map(([name]) => name);

/** Builds only the tables that the query names. A row's `Key` is its position, counted from 1. */
export function tablesFor(sql: string, guide: Guide): Query['tables'] {
  const words = new Set(sql.toLowerCase().match(/\w+/g));
  return TABLES.filter(([name]) => words.has(name.toLowerCase())).map(([name, columns, rowsOf]) => ({
    name,
    columns: ['Key', ...columns.split(/\s+/)],
    rows: rowsOf(guide).map((row, index) => [index + 1, ...row.map(sqlValue)]),
  }));
}

function sqlValue(value: unknown): SqlValue {
  if (typeof value === 'boolean') return String(value);
  return typeof value === 'string' || typeof value === 'number' ? value : null;
}

function metadataRows({ metadata, implementationGuide }: Guide): Row[] {
  const { canonical, packageId, name: igName, version: igVer, fhirVersion: version } = metadata;
  return Object.entries({ canonical, igId: implementationGuide.id, igName, packageId, igVer, version });
}

function resourceRow({ resource, slug, title, description, url }: Artifact): Row {
  const json = asJson(resource);
  const fields = (names: string): Row => names.split(' ').map((name) => json[name]);
  const realm = objectsOf(objectsOf(json.jurisdiction)[0]?.coding)[0]?.code;
  return [
    ...[resource.resourceType, resource.id, `${slug}.html`, url, ...fields('version status date')],
    ...[textOf(json.name) ?? title, json.title, json.experimental, realm, description],
    ...[...fields('purpose copyright copyrightLabel derivation'), standingOf(json).standardsStatus],
    ...[...fields('kind type baseDefinition content supplements'), writeJson(resource, '')],
  ];
}

function keyed({ artifacts }: Guide, type: string): [key: number, resource: JsonObject][] {
  return artifacts.flatMap(({ resource }, index) =>
    resource.resourceType === type ? [[index + 1, asJson(resource)]] : [],
  );
}

function conceptRows(guide: Guide): Row[] {
  const rows: Row[] = [];
  const addBelow = (holder: JsonObject, resourceKey: number, parentKey?: number): void => {
    for (const concept of objectsOf(holder.concept)) {
      addBelow(
        concept,
        resourceKey,
        rows.push([resourceKey, parentKey, concept.code, concept.display, concept.definition]),
      );
    }
  };
  for (const [key, system] of keyed(guide, 'CodeSystem')) addBelow(system, key);
  return rows;
}

function mappingRows(guide: Guide): Row[] {
  return keyed(guide, 'ConceptMap').flatMap(([key, map]) =>
    objectsOf(map.group).flatMap(({ source, sourceVersion, target, targetVersion, element }) =>
      objectsOf(element).flatMap((from) =>
        objectsOf(from.target).map(({ relationship, equivalence, code }) => [
          ...[key, source, sourceVersion, from.code],
          ...[relationship ?? equivalence, target, targetVersion, code],
        ]),
      ),
    ),
  );
}

function expansionRows(guide: Guide): Row[] {
  const terminology = publishedTerminology(guide.definitions);
  return keyed(guide, 'ValueSet').flatMap(([key, { url, version }]) =>
    terminology
      .expand(textOf(url) ?? '')
      .codes.map((each) => [key, url, version, each.system, each.version, each.code, each.display]),
  );
}

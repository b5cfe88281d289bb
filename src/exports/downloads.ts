import type { JsonValue, Resource, StructureDefinition } from '../fhir/types.js';
import { writeJson } from '../formats/write-json.js';
import { writeXml } from '../formats/write-xml.js';
import type { Artifact, Guide } from '../guide/model.js';
import { writeTgz, writeZip, type ArchiveEntry, type Compressed } from './archives.js';
import { writeCsv } from './csv.js';
import { Download } from './download.js';
import { elementTable, type ElementTable } from './element-table.js';
import {
  guideDownloads,
  isValidExample,
  profileDownloads,
  resourceDownloads,
  type GuideDownloadKind,
} from '../guide/addresses/downloads.js';
import { canonicalList, packageIndex, packageJson, packageManifest, specInternals } from './package-metadata.js';
import { writeSchematron } from './schematron.js';
import type { SiteFile } from '../guide/addresses/site-file.js';
import { writeTurtle } from './turtle.js';
import { writeWorkbook } from './workbook.js';

type Downloadable = Pick<Artifact, 'resource' | 'slug' | 'example'>;

interface ResourceFiles extends Downloadable {
  json: Download;
  xml: Download;
  ttl: Download;
}

interface ProfileFiles {
  csv: Download;
  xlsx: Download;
  sch?: Download;
}

/** Every download of a guide. A file's contents are generated only when they are asked for. */
export function downloadFiles(guide: Guide): SiteFile[] {
  const resources = downloadables(guide).map((item) => resourceFiles(item, guide));
  const profiles = guide.artifacts.flatMap((artifact) => profileFiles(artifact, guide) ?? []);
  const definitions = resources.filter(({ example }) => !example);
  const examples = resources.filter(isValidExample);
  const schematrons = profiles.flatMap(({ sch }) => sch ?? []);

  const collections: Record<GuideDownloadKind, () => string | Promise<Uint8Array>> = {
    package: () => writeTgz(packageEntries(guide, { definitions, examples, schematrons })),
    manifest: () => jsonText(packageManifest(guide)),
    canonicals: () => jsonText(canonicalList(guide)),
    definitionsJson: () => zipOf(definitions.map(({ json }) => json)),
    definitionsXml: () => zipOf(definitions.map(({ xml }) => xml)),
    definitionsTtl: () => zipOf(definitions.map(({ ttl }) => ttl)),
    examplesJson: () => zipOf(examples.map(({ json }) => json)),
    examplesXml: () => zipOf(examples.map(({ xml }) => xml)),
    examplesTtl: () => zipOf(examples.map(({ ttl }) => ttl)),
    csvs: () => zipOf(profiles.map(({ csv }) => csv)),
    excels: () => zipOf(profiles.map(({ xlsx }) => xlsx)),
    schematrons: () => zipOf(schematrons),
  };
  const singles = [
    ...resources.flatMap(({ json, xml, ttl }) => [json, xml, ttl]),
    ...profiles.flatMap(({ csv, xlsx }) => [csv, xlsx]),
    ...schematrons,
  ];
  return [
    ...singles.map((download) => ({ path: guide.path + download.name, contents: () => download.bytes() })),
    ...guideDownloads(guide).map(({ kind, file }) => ({ path: guide.path + file, contents: collections[kind] })),
  ];
}

function downloadables({ implementationGuide, artifacts }: Guide): Downloadable[] {
  const slug = `ImplementationGuide-${implementationGuide.id}`;
  return artifacts.some((artifact) => artifact.slug === slug)
    ? artifacts
    : [{ resource: implementationGuide, slug }, ...artifacts];
}

function resourceFiles({ resource, slug, example }: Downloadable, { definitions, metadata }: Guide): ResourceFiles {
  const names = resourceDownloads({ slug });
  const json = new Download(names.json, () => jsonText(resource));
  const xml = new Download(names.xml, () => writeXml(resource, definitions));
  const ttl = new Download(names.ttl, () => writeTurtle(resource, definitions, metadata.canonical));
  return { resource, slug, example, json, xml, ttl };
}

function profileFiles(artifact: Artifact, { definitions }: Guide): ProfileFiles | undefined {
  const names = profileDownloads(artifact);
  if (!names) return undefined;
  const structure = (): StructureDefinition => definitions.normalise(artifact.resource as StructureDefinition);
  // Built separately for CSV and Excel: in a large guide, caching the tables would cost much memory for little time.
  const table = (): ElementTable => elementTable(structure(), definitions);
  return {
    csv: new Download(names.csv, () => writeCsv(table())),
    xlsx: new Download(names.xlsx, () => writeWorkbook(structure(), table())),
    sch: names.sch === undefined ? undefined : new Download(names.sch, () => writeSchematron(structure(), definitions)),
  };
}

async function* packageEntries(
  guide: Guide,
  contents: { definitions: ResourceFiles[]; examples: ResourceFiles[]; schematrons: Download[] },
): AsyncGenerator<ArchiveEntry> {
  const jsonEntry = (path: string, value: JsonValue): ArchiveEntry => [path, Buffer.from(jsonText(value))];
  yield jsonEntry('package/package.json', packageJson(guide));
  for (const [folder, files] of Object.entries({
    package: contents.definitions,
    'package/example': contents.examples,
  })) {
    if (files.length === 0) continue;
    yield jsonEntry(`${folder}/.index.json`, packageIndex(files.map(({ json, resource }) => [json.name, resource])));
    for (const { json } of files) yield [`${folder}/${json.name}`, await json.bytes()];
  }
  yield jsonEntry('package/other/spec.internals', specInternals(guide));
  for (const schematron of contents.schematrons) yield [`package/xml/${schematron.name}`, await schematron.bytes()];
}

async function zipOf(downloads: Download[]): Promise<Uint8Array> {
  const files: [string, Compressed][] = [];
  for (const download of downloads) files.push([download.name, await download.compressed()]);
  return writeZip(files);
}

function jsonText(value: JsonValue | Resource): string {
  return `${writeJson(value)}\n`;
}

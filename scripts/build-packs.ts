// Distils HL7's packages (over 500 MB unpacked) into the packs that ship with Igloo. See src/fhir/pack.ts for the format.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { withoutVersion } from '../src/fhir/canonical.js';
import { asciiJson, PACK_INDEX_FILE, packedText, shardFile, type PackEntry, type PackIndex } from '../src/fhir/pack.js';
import { RELEASES, type FhirRelease } from '../src/fhir/release.js';
import { entryOf } from '../src/fhir/source.js';
import { upgradeStu3 } from '../src/fhir/stu3.js';
import { asJson, type Resource, type StructureDefinition, type ValueSet } from '../src/fhir/types.js';
import { PACKAGE_ROOT, packFolder } from '../src/packages/bundled.js';
import { typeHistories } from './type-histories.js';

interface Recipe {
  name: string;
  from: string;
  webUrl: string;
  /** For a core package. */
  release?: FhirRelease;
}

const KEPT =
  /^(StructureDefinition|ValueSet|CodeSystem|ConceptMap|NamingSystem|SearchParameter|OperationDefinition|CompartmentDefinition|CapabilityStatement)-.*\.json$/;
const SHARD_BYTES = 96 * 1024;

const core = (release: FhirRelease, from: string): Recipe => ({
  name: RELEASES[release].corePackage,
  from,
  webUrl: RELEASES[release].specification,
  release,
});

const RECIPES: Recipe[] = [
  core('STU3', 'hl7.fhir.r3.examples'),
  core('R4', 'hl7.fhir.r4.examples'),
  core('R4B', 'hl7.fhir.r4b.core'),
  core('R5', 'hl7.fhir.r5.core'),
  // Its R5 twin holds the same code systems and value sets, so one pack serves every release.
  { name: 'hl7.terminology', from: 'hl7.terminology.r4', webUrl: 'https://terminology.hl7.org/' },
  { name: 'hl7.fhir.uv.extensions.r4', from: 'hl7.fhir.uv.extensions.r4', webUrl: 'https://hl7.org/fhir/extensions/' },
  { name: 'hl7.fhir.uv.extensions.r5', from: 'hl7.fhir.uv.extensions.r5', webUrl: 'https://hl7.org/fhir/extensions/' },
  { name: 'hl7.fhir.uv.tools.r4', from: 'hl7.fhir.uv.tools.r4', webUrl: 'https://hl7.org/fhir/tools/' },
  { name: 'hl7.fhir.uv.tools.r5', from: 'hl7.fhir.uv.tools.r5', webUrl: 'https://hl7.org/fhir/tools/' },
];

function readDefinitions(folder: string): Resource[] {
  const files = readdirSync(folder).filter((file) => KEPT.test(file));
  return files.sort().map((file) => {
    const { text, ...resource } = JSON.parse(readFileSync(join(folder, file), 'utf8').replace(/^\uFEFF/, ''));
    if (resource.snapshot && resource.derivation !== 'constraint') delete resource.differential;
    return resource as Resource;
  });
}

/** The datatypes first, then each resource type, each with the terminology that its bindings enforce; then the rest. */
function groupByUse(resources: Resource[]): { together: Resource[][]; rest: Resource[] } {
  const left = new Set(resources);
  const byUrl = new Map(resources.map((resource) => [asJson(resource).url, resource]));
  const take = (resource: Resource | undefined): Resource[] =>
    resource && left.delete(resource)
      ? [resource, ...needs(resource).flatMap((url) => take(byUrl.get(withoutVersion(url))))]
      : [];
  const types = resources.filter(
    (resource): resource is StructureDefinition =>
      resource.resourceType === 'StructureDefinition' && asJson(resource).type === resource.id,
  );
  const isCommon = ({ kind, abstract }: StructureDefinition): boolean =>
    kind !== 'logical' && (kind !== 'resource' || abstract);
  const together = [types.filter(isCommon).flatMap(take), ...types.filter(({ kind }) => kind === 'resource').map(take)];
  return { together: together.filter((group) => group.length > 0), rest: [...left] };
}

function needs(resource: Resource): string[] {
  if (resource.resourceType === 'ValueSet') {
    const includes = (resource as ValueSet).compose?.include ?? [];
    return includes.flatMap(({ system, valueSet = [] }) => (system ? [system, ...valueSet] : valueSet));
  }
  const elements = (upgradeStu3(resource) as StructureDefinition).snapshot?.element ?? [];
  return elements.flatMap(({ binding }) =>
    binding?.valueSet && binding.strength !== 'example' ? [binding.valueSet] : [],
  );
}

const CORES = RECIPES.flatMap(({ release, from }): [FhirRelease, string][] =>
  release ? [[release, join(PACKAGE_ROOT, 'node_modules', from)]] : [],
);
const HISTORIES = typeHistories(CORES);

function writePack({ name, from, webUrl, release }: Recipe): void {
  const source = join(PACKAGE_ROOT, 'node_modules', from);
  const { version } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8')) as { version: string };
  const { together, rest } = groupByUse(readDefinitions(source));
  const shards: Buffer[][] = [];
  const entries: PackEntry[] = [];
  let offset = 0;
  const append = (resource: Resource, startsShard: boolean): void => {
    const bytes = deflateRawSync(packedText(resource));
    if (startsShard) {
      shards.push([]);
      offset = 0;
    }
    entries.push({ ...entryOf(resource), at: [shards.length - 1, offset, bytes.length] });
    shards.at(-1)?.push(bytes);
    offset += bytes.length;
  };
  for (const group of together) group.forEach((resource, index) => append(resource, index === 0));
  rest.forEach((resource, index) => append(resource, index === 0 || offset > SHARD_BYTES));
  if (release) HISTORIES.forEach((history, index) => append(history, index === 0 || offset > SHARD_BYTES));

  const draft = `${packFolder(name)}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  shards.forEach((parts, shard) => writeFileSync(join(draft, shardFile(shard)), Buffer.concat(parts)));
  const index: PackIndex = { name, origin: 'bundled', version, webUrl, entries };
  writeFileSync(join(draft, PACK_INDEX_FILE), deflateRawSync(asciiJson(index), { level: 9 }));
  rmSync(packFolder(name), { recursive: true, force: true });
  renameSync(draft, packFolder(name));
  console.log(`${name} ${version}: ${entries.length} definitions in ${shards.length} shards`);
}

RECIPES.forEach(writePack);

import { objectOf, textOf, textsOf } from '../fhir/loose-json.js';
import { packageLabel, packageNamed, type PackageRequest } from '../fhir/package-name.js';
import { entryOf, type DefinitionEntry, type DefinitionSource, type SourceFault } from '../fhir/source.js';
import { isJsonObject, isResource, type JsonObject, type JsonValue, type Resource } from '../fhir/types.js';
import { decodeText } from '../formats/decode.js';

export class PackageError extends Error {
  override readonly name = 'PackageError';
}

export { packageLabel, type PackageRequest };

/** A function that reads each file, by the file's path within `package/`. */
export type PackageFiles = Map<string, () => Uint8Array>;

export interface FhirPackage {
  /** Its `package.json`. */
  manifest: JsonObject;
  fhirVersion?: string;
  canonical?: string;
  dependencies: PackageRequest[];
  /** Its definitions, without the examples. */
  source: DefinitionSource;
  /** The definition files that could not be parsed. */
  faults: SourceFault[];
  files: PackageFiles;
}

/** Returns a function to call with each entry of an archive. It throws the reason why the archive must be refused. */
export function archiveGuard(limit: number): (entry: { path: string; size: number }) => void {
  let total = 0;
  return ({ path, size }) => {
    total += size;
    if (total > limit) throw new Error(`it unpacks to more than the limit of ${Math.round(limit / 2 ** 20)} MB`);
    if (/^[\\/]|^[a-z]:|(^|[\\/])\.\.([\\/]|$)/i.test(path)) {
      throw new Error(`its entry \`${path}\` leads outside the package's folder`);
    }
  };
}

export function isDefinitionFile(name: string): boolean {
  return /^[^./][^/]*\.json$/.test(name) && name !== 'package.json';
}

export function openPackage(files: PackageFiles, path: string): FhirPackage {
  const manifest = readJson(files, 'package.json');
  if (!isJsonObject(manifest) || typeof manifest.name !== 'string') {
    throw new PackageError(
      `\`${path}\` is not a FHIR package: it has no readable \`package/package.json\` with a name.`,
    );
  }
  const { fileOf, faults } = indexPackage(files, path);
  const resources = new Map<DefinitionEntry, Resource>();
  const facts = packageFacts(manifest);
  const published = [textOf(manifest.url), facts.canonical].find((url) => url && /^https?:/.test(url));
  const source: DefinitionSource = {
    name: manifest.name,
    origin: 'package',
    version: textOf(manifest.version),
    webUrl: published?.replace(/\/?$/, '/'),
    dependencies: facts.dependencies,
    entries: [...fileOf.keys()],
    read(entry) {
      const resource = resources.get(entry) ?? readJson(files, fileOf.get(entry) ?? '');
      if (!isResource(resource)) throw new PackageError(`\`${fileOf.get(entry)}\` in \`${path}\` is damaged.`);
      resources.set(entry, resource);
      return resource;
    },
  };
  return { manifest, ...facts, source, faults, files };
}

/** Whether a `package.json` is that of a FHIR package or project, and not only npm's. */
export function isFhirManifest(json: unknown): json is JsonObject {
  const names = [...Object.keys(objectOf(json)), ...Object.keys(objectOf(objectOf(json).dependencies))];
  return names.some((name) => /^(fhirVersions|fhir-version-list|hl7\.fhir\.r\w+\.core)$/.test(name));
}

export function packageFacts(manifest: JsonObject): Pick<FhirPackage, 'fhirVersion' | 'canonical' | 'dependencies'> {
  const dependencies = Object.entries(objectOf(manifest.dependencies)).map(([name, version]) => ({
    ...packageNamed(name),
    version: textOf(version),
  }));
  const [fhirVersion] = textsOf(manifest.fhirVersions ?? manifest['fhir-version-list']);
  return { fhirVersion, canonical: textOf(manifest.canonical), dependencies };
}

/**
 * Lists a package's definitions. Using `.index.json` avoids reading thousands of value sets. StructureDefinitions are
 * always read, because older indexes lack fields that we need.
 */
function indexPackage(
  files: PackageFiles,
  path: string,
): { fileOf: Map<DefinitionEntry, string>; faults: SourceFault[] } {
  const index = readJson(files, '.index.json');
  const listed = isJsonObject(index) && Array.isArray(index.files) ? index.files.filter(isResource) : [];
  const byFile = new Map(listed.map((row) => [row.filename, row]));
  const fileOf = new Map<DefinitionEntry, string>();
  const faults: SourceFault[] = [];
  for (const name of [...files.keys()].filter(isDefinitionFile).sort()) {
    const row = byFile.get(name);
    const resource = row && row.resourceType !== 'StructureDefinition' ? row : readJson(files, name);
    if (isResource(resource)) fileOf.set(entryOf(resource), name);
    else if (resource === undefined) faults.push({ file: `${path}/${name}`, message: 'The file is not valid JSON.' });
  }
  return { fileOf, faults };
}

function readJson(files: PackageFiles, name: string): JsonValue | undefined {
  try {
    const bytes = files.get(name)?.();
    return bytes && (JSON.parse(decodeText(bytes).text) as JsonValue);
  } catch {
    return undefined;
  }
}

const CORE = /^hl7\.fhir\.(r\d+b?\.(core|examples|expansions)|core)$/;
const HL7_SHARED = /^hl7\.(terminology|fhir\.uv\.(extensions|tools))(\.r\d+b?)?$/;

/** Whether this is a package of the FHIR specification. The release's bundled pack is used, whatever the version. */
export function isCorePackage(packageId: string): boolean {
  return CORE.test(packageId);
}

/** Whether one of Igloo's bundled packs can replace this package, which is therefore never missing. */
export function isBundled(packageId: string): boolean {
  return isCorePackage(packageId) || HL7_SHARED.test(packageId);
}

import { existsSync, readFileSync, statSync } from 'node:fs';
import type { Definitions } from '../fhir/definitions.js';
import { textOf } from '../fhir/loose-json.js';
import { isSamePackage, packageNamed } from '../fhir/package-name.js';
import { releaseOf } from '../fhir/release.js';
import { memorySource, type DefinitionSource, type SourceFault } from '../fhir/source.js';
import { asJson, isJsonObject, isResource, type Resource } from '../fhir/types.js';
import { readDocument } from '../formats/read.js';
import { bundledDefinitions } from './bundled.js';
import { manifestIn, resourceFilesIn } from './folder.js';
import { definitionsIn, withTypeSnapshots } from './loose-definitions.js';
import { isBundled, isFhirManifest, packageFacts, packageLabel, PackageError, type PackageRequest } from './package.js';
import { terminologyIn } from './terminology/detect.js';

export interface LoadOptions {
  /** `4.0.1`, `4.0` or `R4`; likewise STU3, R4B and R5. The default is R4. */
  fhirVersion?: string;
  /**
   * JSON or XML files, folders of them, FHIR packages (`.tgz` or unpacked), releases of SNOMED CT or LOINC (a zip or
   * a folder), and terminology locks.
   * An unversioned URL means the version in its own package or that package's dependencies, else the latest.
   */
  sources?: readonly string[];
  /** Reports the megabytes read while a SNOMED CT or LOINC release is indexed, which happens on its first use. */
  onProgress?: (activity: string, done: number, total: number) => void;
}

interface Loaded {
  sources: DefinitionSource[];
  faults: SourceFault[];
  dependencies: PackageRequest[];
}

/**
 * Loads the core definitions of a FHIR version, HL7's terminology and extensions, and the given sources, which take
 * precedence. Only an unknown FHIR version throws. A source that cannot be read is named later, in the validation issue
 * about a definition that is missing.
 */
export async function loadDefinitions({
  fhirVersion = 'R4',
  sources = [],
  onProgress,
}: LoadOptions = {}): Promise<Definitions> {
  const core = bundledDefinitions(releaseOf(fhirVersion));
  const terminology = sources.flatMap(terminologyIn);
  const held = terminology.length > 0 && (await import('./terminology/held.js')).loadHeld;
  const loaded: Loaded = {
    sources: [],
    faults: [],
    dependencies: [],
    ...(held && (await held(terminology, onProgress))),
  };
  for (const path of sources.filter((each) => !terminology.includes(each))) {
    try {
      await loadSource(path, core, loaded);
    } catch (error) {
      if (!(error instanceof PackageError || isFileError(error))) throw error;
      loaded.faults.push({ file: path, message: error.message });
    }
  }
  const definitions: Definitions = core.with(
    loaded.sources.map((source) => withTypeSnapshots(source, () => definitions)),
    { faults: loaded.faults, missingDependencies: missingDependencies(loaded) },
  );
  return definitions;
}

async function loadSource(path: string, core: Definitions, loaded: Loaded): Promise<void> {
  if (!existsSync(path)) return void loaded.faults.push({ file: path, message: 'There is no such file or folder.' });
  const isFolder = statSync(path).isDirectory();
  if (isFolder || /\.(tgz|gz)$/i.test(path)) {
    // Imported on demand: the archive reader is slow to load, and most runs do not need it.
    const { isPackage, readPackage } = await import('./archive.js');
    if (isPackage(path)) {
      const { source, faults, dependencies } = await readPackage(path);
      loaded.sources.push(source);
      loaded.faults.push(...faults);
      return void loaded.dependencies.push(...dependencies);
    }
  }
  const resources = (isFolder ? resourceFilesIn(path, /\.(json|xml)$/i) : [path]).flatMap((file) =>
    readResources(file, !isFolder, core, loaded.faults),
  );
  const dependencies = [...resources.flatMap(declaredDependencies), ...(isFolder ? projectDependencies(path) : [])];
  const guides = resources.filter(({ resourceType }) => resourceType === 'ImplementationGuide').map(asJson);
  const { packageId, version } = (guides.length === 1 && guides[0]) || {};
  const identity = { name: path, packageId: textOf(packageId), version: textOf(version), dependencies };
  loaded.sources.push(memorySource({ ...identity, origin: 'local' }, resources));
  loaded.dependencies.push(...dependencies);
}

/** The definitions in a file. A file that is not a FHIR resource is a fault only if the user named it directly. */
function readResources(file: string, isNamed: boolean, core: Definitions, faults: SourceFault[]): Resource[] {
  try {
    const { value, problems, position } = readDocument(readFileSync(file), core);
    const fatal = problems.find(({ severity }) => severity === 'fatal');
    if (fatal) faults.push({ file, ...(fatal.range && position(fatal.range.start)), message: fatal.message });
    else if (isResource(value)) return definitionsIn(value);
    else if (isNamed) faults.push({ file, message: 'It is not a FHIR resource: it has no `resourceType`.' });
  } catch (error) {
    if (!isFileError(error)) throw error;
    faults.push({ file, message: error.message });
  }
  return [];
}

function declaredDependencies(resource: Resource): PackageRequest[] {
  const { dependsOn } = asJson(resource);
  if (resource.resourceType !== 'ImplementationGuide' || !Array.isArray(dependsOn)) return [];
  return dependsOn.filter(isJsonObject).flatMap(({ packageId, version, uri }) => {
    if (typeof packageId !== 'string') return [];
    const canonical = textOf(uri)?.replace(/\/ImplementationGuide\/.*/, '');
    return { ...packageNamed(packageId), version: textOf(version), canonical };
  });
}

function projectDependencies(folder: string): PackageRequest[] {
  const manifest = manifestIn(folder);
  return isFhirManifest(manifest) ? packageFacts(manifest).dependencies : [];
}

function missingDependencies({ sources, dependencies }: Loaded): string[] {
  const present = sources.map(({ name }) => name);
  for (const source of sources.filter(({ origin }) => origin === 'local')) {
    const guides = source.entries.filter(({ resourceType }) => resourceType === 'ImplementationGuide');
    for (const guide of guides) present.push(String(asJson(source.read(guide)).packageId));
  }
  const missing = dependencies.filter(
    ({ packageId }) => !present.some((name) => isSamePackage(name, packageId)) && !isBundled(packageId),
  );
  return [...new Set(missing.map(packageLabel))];
}

function isFileError(error: unknown): error is Error {
  return error instanceof Error && 'code' in error && typeof error.code === 'string';
}

import { createTarDecoder } from 'modern-tar';
import type { Definitions } from '../../../fhir/definitions.js';
import { LIMITS } from '../../../fhir/limits.js';
import { packageLabel } from '../../../fhir/package-name.js';
import { findRelease } from '../../../fhir/release.js';
import { memorySource, type DefinitionSource } from '../../../fhir/source.js';
import { isResource } from '../../../fhir/types.js';
import { readDocument } from '../../../formats/read.js';
import { definitionsIn } from '../../../packages/loose-definitions.js';
import {
  archiveGuard,
  isDefinitionFile,
  openPackage,
  PackageError,
  type PackageFiles,
} from '../../../packages/package.js';
import { isPackageFile } from '../../file-kinds.js';
import type { OfferedProfile } from '../../setup.js';
import type { Additions } from '../protocol.js';

/** What came of a file: its definitions, or why it was refused. */
export interface AddedFile {
  id: number;
  /** A package's `name#version`, or else the file's name. */
  name: string;
  count: number;
  profiles: OfferedProfile[];
  /** With names in backticks. */
  refusal?: string;
  warnings: string[];
}

interface ReadFile {
  summary: AddedFile;
  source?: DefinitionSource;
}

let known = new Map<number, ReadFile>();

/** Reads each file once, however often the other definitions change. */
export async function readAddedFiles(files: Additions['files'], definitions: Definitions): Promise<ReadFile[]> {
  const earlier = known;
  known = new Map();
  for (const { id, file } of files) known.set(id, earlier.get(id) ?? (await readFile(id, file, definitions)));
  return [...known.values()];
}

async function readFile(id: number, file: File, definitions: Definitions): Promise<ReadFile> {
  try {
    const { source, warnings } = await (isPackageFile(file.name) ? readPackage : readResources)(file, definitions);
    const name = packageLabel({ packageId: source.name, version: source.version });
    const profiles = source.entries.flatMap(({ resourceType, url, name, type }) =>
      resourceType === 'StructureDefinition' && url && type ? { url, title: name ?? url, type } : [],
    );
    return { source, summary: { id, name, count: source.entries.length, profiles, warnings } };
  } catch (error) {
    const refusal =
      error instanceof PackageError ? error.message : `\`${file.name}\` could not be read: ${String(error)}`;
    return { summary: { id, name: file.name, count: 0, profiles: [], refusal, warnings: [] } };
  }
}

interface Contents {
  source: DefinitionSource;
  warnings: string[];
}

async function readPackage(file: File, { release }: Definitions): Promise<Contents> {
  const { source, faults, fhirVersion = release } = openPackage(await unpack(file), file.name);
  const warnings = faults.map(({ file, message }) => `\`${file}\`: ${message}`);
  if (findRelease(fhirVersion) !== release)
    warnings.unshift(`It is for FHIR ${fhirVersion}, and this guide is for ${release}.`);
  return { source, warnings };
}

/** The archive's manifest, index and definitions. Examples and the like are passed over, but count towards the limit. */
export async function unpack(file: File, limit: number = LIMITS.unpackedBytes): Promise<PackageFiles> {
  const refusal = (reason: string): Error =>
    new PackageError(`\`${file.name}\` cannot be used as a FHIR package: ${reason}.`);
  const guard = archiveGuard(limit);
  const files: PackageFiles = new Map();
  const tar = file.stream().pipeThrough(new DecompressionStream('gzip'));
  const entries = tar.pipeThrough(createTarDecoder({ strict: true })).getReader();
  try {
    for (let next = await entries.read(); !next.done; next = await entries.read()) {
      const { header, body } = next.value;
      try {
        guard({ path: header.name, size: header.size });
      } catch (error) {
        throw refusal((error as Error).message);
      }
      const name = header.name.replaceAll('\\', '/').replace(/^(\.\/)*[^/]*\//, '');
      const isWanted = header.type === 'file' && (isDefinitionFile(name) || /^(package|\.index)\.json$/.test(name));
      const bytes = isWanted ? new Uint8Array(await new Response(body).arrayBuffer()) : await body.cancel();
      if (bytes) files.set(name, () => bytes);
    }
  } catch (error) {
    entries.cancel().catch(() => undefined);
    throw error instanceof PackageError
      ? error
      : refusal('it is cut off, or is not a tar archive compressed with gzip');
  }
  return files;
}

async function readResources(file: File, definitions: Definitions): Promise<Contents> {
  // One byte past the limit is enough for the reader to refuse the file.
  const bytes = new Uint8Array(await file.slice(0, LIMITS.documentBytes + 1).arrayBuffer());
  const { value, problems, position } = readDocument(bytes, definitions);
  const fatal = problems.find(({ severity }) => severity === 'fatal');
  if (fatal) {
    const line = fatal.range ? `:${position(fatal.range.start).line}` : '';
    throw new PackageError(`\`${file.name}${line}\`: ${fatal.message}`);
  }
  const resources = isResource(value) ? definitionsIn(value) : [];
  if (resources.length === 0)
    throw new PackageError(`\`${file.name}\` holds no definition: no resource in it has a \`url\`.`);
  return { source: memorySource({ name: file.name, origin: 'local' }, resources), warnings: [] };
}

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Definitions } from '../../fhir/definitions.js';
import { PACKAGE_ROOT } from '../../packages/bundled.js';
import type { Resolution } from '../../packages/dependencies.js';
import type { PhaseListener } from '../assemble.js';
import { hashOf } from '../memo.js';
import type { GuideMetadata } from '../model.js';
import { finding } from '../rules.js';
import type { SourceText } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';
import { roleOf, type SourceResource } from '../sources/resource-files.js';
import { readCompilation, writeCompilation } from './cache.js';
import type { Compilation, CompiledResource, FshInput } from './compilation.js';
import { isCurrent } from './consulted.js';
import { fshFindings } from './messages.js';
import { placeInFsh } from './rule-places.js';

const latest = new Map<string, { key: string; compilation: Compilation; resources: SourceResource[] }>();

export interface FshJob {
  files: SourceText[];
  metadata: GuideMetadata;
  /** The guide's JSON and XML resources first, then its dependencies and the packs. */
  definitions: Definitions;
  resolutions: readonly Resolution[];
}

/** The resources that a guide's FSH gives. SUSHI is imported only if no cached result holds. */
export async function compileFsh(job: FshJob, guide: GuideSource, onPhase: PhaseListener): Promise<SourceResource[]> {
  const { files, definitions } = job;
  const { canonical, packageId: id, name, version, status, fhirVersion } = job.metadata;
  const { location, manifest, findings } = guide;
  if (definitions.release === 'STU3') {
    const message = 'FSH needs FHIR R4 or later, and this guide is for STU3, so the file is skipped.';
    findings.push(...guide.fsh.map((file) => finding('source-unsupported', { file: file.name, line: 1 }, message)));
    return [];
  }
  const input: FshInput = {
    files,
    settings: { canonical, id, name, version, status, fhirVersion, options: manifest?.fshOptions ?? {} },
  };
  const key = keyOf(input, definitions);
  let result = latest.get(location);
  if (result?.key !== key || !isCurrent(result.compilation, definitions)) {
    let compilation = readCompilation(key);
    if (!compilation || !isCurrent(compilation, definitions)) {
      onPhase('Compiling FSH');
      compilation = (await import('./sushi.js')).runSushi(input, definitions);
      writeCompilation(key, compilation);
    }
    result = { key, compilation, resources: compilation.resources.map(sourceResourceOf) };
    latest.set(location, result);
  }
  const fallback = manifest?.source.name ?? input.files[0]?.name ?? '.';
  findings.push(...fshFindings(result.compilation, fallback, job));
  return result.resources;
}

function keyOf(input: FshInput, { sources, missingDependencies }: Definitions): string {
  const tools = [createRequire(import.meta.url).resolve('fsh-sushi/package.json'), join(PACKAGE_ROOT, 'package.json')];
  const versions = tools.map((file) => (JSON.parse(readFileSync(file, 'utf8')) as { version: string }).version);
  const outline = sources.map(({ name, version, origin, entries }) => [name, version, origin === 'bundled' || entries]);
  return hashOf([JSON.stringify([versions, input, outline, ...missingDependencies])]);
}

function sourceResourceOf(compiled: CompiledResource): SourceResource {
  const { resource, entry, place, absentee } = compiled;
  return {
    resource,
    entry,
    absentee,
    place: { file: place.file, line: place.line },
    hash: hashOf([JSON.stringify(resource)]),
    role: entry.isExample ? (roleOf(place.file) ?? 'example') : undefined,
    placeOf: (pointer) => placeInFsh(compiled, pointer),
  };
}

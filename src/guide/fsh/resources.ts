import type { Definitions } from '../../fhir/definitions.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import type { Resolution } from '../../packages/dependencies.js';
import type { PhaseListener } from '../assemble.js';
import { hashOf } from '../cache/memo.js';
import type { GuideMetadata } from '../model.js';
import { finding } from '../finding.js';
import type { SourceText } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';
import { roleOf, type SourceResource } from '../sources/resource-files.js';
import { cachedCompilation } from './cached-compilation.js';
import type { Compilation, FshInput } from './compilation.js';
import { fshFindings } from './messages.js';
import { lineOf, placeInFsh } from './rule-places.js';

const resourcesOf = new WeakMap<Compilation, SourceResource[]>();

export interface FshJob {
  files: SourceText[];
  metadata: GuideMetadata;
  /** The guide's JSON and XML resources first, then its dependencies and the packs. */
  definitions: Definitions;
  resolutions: readonly Resolution[];
}

/** Compiles a guide's FSH into resources, and adds SUSHI's messages to the guide's findings. */
export async function compileFsh(job: FshJob, guide: GuideSource, onPhase: PhaseListener): Promise<SourceResource[]> {
  const { files, definitions } = job;
  const { canonical, packageId: id, name, version, status, fhirVersion } = job.metadata;
  const { location, manifest, findings } = guide;
  if (definitions.release === 'STU3') {
    const message = 'FSH needs FHIR R4 or later, and this guide is for STU3, so the file is skipped.';
    findings.push(...guide.fsh.map((file) => finding(SOURCE.unsupported, { file: file.name, line: 1 }, message)));
    return [];
  }
  const input: FshInput = {
    files,
    settings: { canonical, id, name, version, status, fhirVersion, options: manifest?.fshOptions ?? {} },
  };
  const compilation = await cachedCompilation(input, definitions, location, () => onPhase('Compiling FSH'));
  const fallback = manifest?.source.name ?? input.files[0]?.name ?? '.';
  findings.push(...fshFindings(compilation, fallback, job));
  const resources = resourcesOf.get(compilation) ?? sourceResourcesOf(compilation);
  resourcesOf.set(compilation, resources);
  return resources;
}

function sourceResourcesOf({ resources, messages }: Compilation): SourceResource[] {
  const failed = new Set(messages.filter(({ severity }) => severity === 'error').map(({ place }) => lineOf(place)));
  return resources.map((compiled) => {
    const { resource, entry, place, missingBase, rules } = compiled;
    return {
      resource,
      entry,
      missingBase,
      lacksRules: rules.some(([, , written]) => failed.has(lineOf(written))),
      place: { file: place.file, line: place.line },
      hash: hashOf([JSON.stringify(resource)]),
      role: entry.isExample ? (roleOf(place.file) ?? 'example') : undefined,
      placeOf: (pointer) => placeInFsh(compiled, pointer),
    };
  });
}

import { existsSync } from 'node:fs';
import { Definitions } from '../../fhir/definitions.js';
import { findRelease, releaseOf, type FhirRelease } from '../../fhir/release.js';
import type { DefinitionSource } from '../../fhir/source.js';
import { closest } from '../../fhir/suggest.js';
import { asJson } from '../../fhir/types.js';
import type { PhaseListener } from '../../guide/assemble.js';
import type { Guide } from '../../guide/model.js';
import { isGuideFolder } from '../../guide/sources/marks.js';
import { LOCK } from '../../issues/rules/terminology-lock.js';
import { loadDefinitions } from '../../packages/load.js';
import { isCorePackage, packageLabel } from '../../packages/package.js';
import { UsageError } from '../exit.js';
import { placeOf, printable, Progress } from '../terminal.js';
import type { Settings } from './job.js';

const PACKAGE_ID = /^[a-z0-9][\w.-]*#[\w.*+-]+$/i;

export interface LoadedDefinitions {
  definitions: Definitions;
  /** For each profile of a guide that could be built only in part: its URL, and the reason. */
  incompleteProfiles: ReadonlyMap<string, string>;
}

/** The definitions that `--ig` and `--fhir-version` ask for, with the packages that they depend on. */
export async function definitionsFor({
  sources,
  fhirVersion,
}: Pick<Settings, 'sources' | 'fhirVersion'>): Promise<LoadedDefinitions> {
  const asked = fhirVersion === undefined ? undefined : releaseOf(fhirVersion);
  const absent = sources.find((source) => !existsSync(source) && !PACKAGE_ID.test(source));
  if (absent)
    throw new UsageError(`--ig ${absent}: there is no such file or folder, and it is not a package as name#version.`);
  const packageIds = sources.filter((source) => !existsSync(source));
  // A guide's folder may hold FSH and the output of earlier builds, so it is read as `igloo build` reads it.
  const projects = sources.filter((source) => isGuideFolder(source));
  const files = sources.filter((source) => !packageIds.includes(source) && !projects.includes(source));

  const progress = new Progress();
  const onProgress = (activity: string, done = 0, total = 0): void => {
    if (activity.startsWith('Indexing'))
      progress.update(() => `${activity}, which is done once: ${done} of ${total} MB`);
  };
  const guides = await readProjects(projects, [...files, ...packageIds], onProgress);
  let loaded = await loadDefinitions({ fhirVersion: asked, sources: files, onProgress });
  progress.clear();
  const unusable = loaded.faults.find(({ file }) => files.includes(file));
  if (unusable) throw new UsageError(`--ig ${placeOf(unusable)}: ${unusable.message}`);
  const packages = await findPackages(packageIds, loaded);
  const release =
    asked ??
    guides[0]?.definitions.release ??
    declaredRelease([...loaded.sources, ...packages.found]) ??
    loaded.release;
  if (release !== loaded.release) loaded = await loadDefinitions({ fhirVersion: release, sources: files });

  const fitting = guides.map(({ definitions }) => definitions).filter((definitions) => definitions.release === release);
  const all = [...fitting.flatMap((definitions) => definitions.sources), ...loaded.sources, ...packages.found];
  const ordered = [...new Set(all)].sort((a, b) => Number(a.origin === 'bundled') - Number(b.origin === 'bundled'));
  const missingDependencies = [
    ...new Set([...fitting.flatMap((definitions) => definitions.missingDependencies), ...packages.missing]),
  ];
  return {
    definitions: new Definitions(release, ordered, { faults: loaded.faults, missingDependencies }),
    incompleteProfiles: new Map(guides.flatMap((guide) => [...(guide.incompleteProfiles ?? [])])),
  };
}

export function warnOfGaps({ faults, missingDependencies, standIns }: Definitions): void {
  for (const fault of faults) console.error(printable(`warning: ${placeOf(fault)} was skipped. ${fault.message}`));
  const notes = standIns.map(({ request, source: { origin, version } }) => {
    const whose = origin === 'bundled' ? "Igloo's own copy" : 'the one supplied';
    return `note: ${packageLabel(request)} is not at hand, so ${whose}, version ${version}, stands in for it.`;
  });
  for (const note of new Set(notes)) console.error(printable(note));
  for (const name of missingDependencies) {
    console.error(
      printable(`warning: the dependency ${name} is missing, so what it defines goes unchecked. Supply it with --ig.`),
    );
  }
}

/** Resolves each `--profile` value (a canonical URL, an id or a name) to a canonical URL, or throws a UsageError. */
export function requireProfiles(wanted: readonly string[], definitions: Definitions): string[] {
  return wanted.map((profile) => {
    if (definitions.find(profile, 'StructureDefinition')) return profile;
    const entries = definitions.list('StructureDefinition').map(({ entry }) => entry);
    const named = entries.find(({ id, name }) => id === profile || name === profile)?.url;
    if (named) return named;
    const likely = closest(
      profile,
      entries.flatMap(({ url, id, name }) => [url ?? [], id ?? [], name ?? []].flat()),
    );
    const hint = likely ? `Did you mean ${likely}?` : 'Supply the guide that defines it with --ig.';
    throw new UsageError(
      `--profile ${profile}: no such profile is loaded for FHIR ${definitions.fhirVersion}. ${hint}`,
    );
  });
}

async function readProjects(projects: string[], dependencies: string[], onPhase: PhaseListener): Promise<Guide[]> {
  const guides: Guide[] = [];
  for (const project of projects) {
    const { loadProject } = await import('../../guide/load.js');
    const others = projects.filter((other) => other !== project);
    guides.push(...(await loadProject(project, { dependencies: [...dependencies, ...others], onPhase })).guides);
  }
  for (const fault of guides.flatMap(({ findings }) => findings)) {
    if (fault.rule === LOCK.unreadable.id || fault.rule === LOCK.release.id)
      console.error(printable(`warning: ${placeOf(fault)}: ${fault.message}`));
  }
  return guides;
}

/** The packages named as `name#version`, and all that they and the loaded files depend on. */
async function findPackages(
  labels: string[],
  { sources }: Definitions,
): Promise<{ found: DefinitionSource[]; missing: string[] }> {
  const supplied = sources.filter(({ origin }) => origin !== 'bundled');
  const named = labels.map((label) => label.split('#'));
  const requests = [
    ...named.map(([packageId = '', version]) => ({ packageId, version, isExplicit: true })),
    ...supplied.flatMap(({ dependencies = [] }) => dependencies.filter(({ packageId }) => !isCorePackage(packageId))),
  ];
  if (requests.length === 0) return { found: [], missing: [] };
  const { resolveDependencies } = await import('../../packages/dependencies.js');
  const offered = supplied.map((source) => ({ source, dependencies: [], faults: [] }));
  const resolutions = await resolveDependencies(requests, offered);
  const unmet = resolutions.filter(({ missing }) => missing);
  const refused = unmet.find(({ request }) => request.isExplicit);
  if (refused) throw new UsageError(`--ig ${packageLabel(refused.request)}: ${refused.missing}.`);
  return {
    found: resolutions.flatMap(({ supply }) => (supply && !supplied.includes(supply.source) ? supply.source : [])),
    missing: unmet.map(({ request }) => packageLabel(request)),
  };
}

/** The FHIR release in the first `fhirVersion` that a supplied ImplementationGuide or StructureDefinition states. */
function declaredRelease(sources: readonly DefinitionSource[]): FhirRelease | undefined {
  for (const source of sources.filter(({ origin }) => origin !== 'bundled')) {
    for (const resourceType of ['ImplementationGuide', 'StructureDefinition']) {
      for (const entry of source.entries.filter((candidate) => candidate.resourceType === resourceType)) {
        const release = findRelease(String([asJson(source.read(entry)).fhirVersion].flat()[0]));
        if (release) return release;
      }
    }
  }
  return undefined;
}

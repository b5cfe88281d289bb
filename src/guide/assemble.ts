import type { Definitions } from '../fhir/definitions.js';
import { findRelease, isR6Ballot, RELEASES } from '../fhir/release.js';
import { memorySource, type SourceIdentity } from '../fhir/source.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { resolveDependencies, type Request, type Resolution, type Supply } from '../packages/dependencies.js';
import type { SnapshotError } from '../snapshot/generate.js';
import { itemsOf, type Item } from './artifacts.js';
import { dependenciesOf, inferDependencies, missingLabels } from './dependencies.js';
import { compileFsh } from './fsh/resources.js';
import { groupsOf } from './groups.js';
import { implementationGuideOf } from './implementation-guide.js';
import { Memo } from './memo.js';
import { fhirVersionOf, metadataOf } from './metadata.js';
import type { Guide, GuideMetadata } from './model.js';
import { revisionsOf, type Revisions } from './revisions.js';
import { finding } from './rules.js';
import { addSnapshots, withoutSnapshot } from './snapshots.js';
import { placeOf } from './sources/files.js';
import { releaseIn } from './sources/guide-resource.js';
import type { GuideSource } from './sources/guide-source.js';
import type { SourceResource } from './sources/resource-files.js';
import { readResources } from './sources/resources.js';
import { wellShaped } from './well-shaped.js';

export type PhaseListener = (name: string, done?: number, total?: number) => void;

/** What can be known of a guide without its dependencies. */
export interface OpenedGuide {
  source: GuideSource;
  core: Definitions;
  resources: SourceResource[];
  metadata: GuideMetadata;
}

/** A guide with its artifacts and definitions, yet without pages or QA. */
export interface AssembledGuide {
  source: GuideSource;
  guide: Guide;
  items: Item[];
  /** The guide as a dependency of another. */
  supply: Supply;
  resolutions: Resolution[];
  revisions: Revisions;
  snapshotErrors: Map<Item, SnapshotError>;
}

export interface Surroundings {
  /** What the user supplied and the sibling guides that these requests name, ready for use. */
  offer(requests: readonly Request[]): Promise<Supply[]>;
  /** What the user supplied, which is used whether the guide declares it or not. */
  given: Request[];
  /** Where the guide's pages are, if they are not in this site. */
  webUrl?: string;
  onPhase: PhaseListener;
}

const inForce = new Memo<Definitions>();

/** Throws SourceError for a FHIR version that Igloo lacks. */
export function openGuide(source: GuideSource): OpenedGuide {
  const { fhirVersion, file } = fhirVersionOf(source);
  const core = bundledDefinitions(releaseIn(file, fhirVersion));
  if (isR6Ballot(fhirVersion)) {
    const place = placeOf(fhirVersion, source.manifest ? [source.manifest.source] : []) ?? { file };
    const message = `FHIR \`${fhirVersion}\` is a ballot of R6, so the guide is built with R5's definitions (${RELEASES.R5.version}). What R6 adds or changes is reported as unknown or wrong.`;
    source.findings.push(finding('source-fhir-version', place, message));
  }
  const resources = readResources(source, core);
  return { source, core, resources, metadata: metadataOf(source, resources) };
}

export async function assembleGuide(opened: OpenedGuide, surroundings: Surroundings): Promise<AssembledGuide> {
  const { source, core, metadata } = opened;
  const { packageId: name, version, canonical, fhirVersion } = metadata;
  const identity: SourceIdentity = surroundings.webUrl
    ? { name, version, origin: 'package', webUrl: surroundings.webUrl }
    : { name, version, origin: 'local' };
  const { items, requests, resolutions } = await gather(opened, identity, surroundings);
  const base = withDependencies(core, resolutions, name);
  const settings = JSON.stringify([identity, metadata, source.manifest?.source.text, base.missingDependencies]);
  const revisions = revisionsOf(source.location, items, [settings, ...base.sources]);
  surroundings.onPhase('Generating snapshots');
  const trustExisting = source.layout === 'package';
  const snapshots = addSnapshots(items, { location: source.location, identity, base, revisions, trustExisting });
  const groups = groupsOf(items, source.manifest);
  const guide: Guide = {
    id: source.id,
    path: '',
    metadata: { ...metadata, dependencies: dependenciesOf(resolutions) },
    implementationGuide: implementationGuideOf(metadata, source.manifest, groups, core.release),
    definitions: inForce.get(source.location, [snapshots.source], () => base.with([snapshots.source])),
    artifacts: groups.flatMap(({ artifacts }) => artifacts),
    groups,
    pages: [],
    menu: [],
    assets: [],
    findings: source.findings,
  };
  const supply = { source: snapshots.source, canonical, fhirVersion, dependencies: requests };
  return { source, guide, items, supply, resolutions, revisions, snapshotErrors: snapshots.errors };
}

/** FSH needs the declared dependencies, and what it gives may show that there are more. */
async function gather(
  { source, core, resources, metadata }: OpenedGuide,
  identity: SourceIdentity,
  { offer, given, onPhase }: Surroundings,
): Promise<Pick<AssembledGuide, 'items' | 'resolutions'> & { requests: Request[] }> {
  const declared = source.manifest?.dependencies;
  const resolve = async (requests: Request[]): Promise<Resolution[]> => {
    const offered = await offer(requests);
    const resolutions = await resolveDependencies(requests, offered);
    const isAskedFor = ({ packageId }: Request): boolean =>
      resolutions.some(({ request, supply }) => (supply?.source.name ?? request.packageId) === packageId);
    const others = await resolveDependencies(
      given.filter((request) => !isAskedFor(request)),
      offered,
    );
    const fits = ({ request, supply }: Resolution): boolean =>
      !isAskedFor(request) &&
      (findRelease(supply?.fhirVersion ?? '') ?? core.release).slice(0, 2) === core.release.slice(0, 2);
    return [...resolutions, ...others.filter(fits)];
  };
  if (declared?.length) onPhase('Resolving dependencies');
  const first = await resolve([...(declared ?? [])]);
  const base = withDependencies(core, first, identity.name);
  const own = (all: SourceResource[]): Definitions => {
    const valid = all.filter(({ role }) => role !== 'invalid');
    return base.with([
      memorySource(
        identity,
        valid.map(({ resource }) => resource),
      ),
    ]);
  };
  const compiled =
    source.fsh.length === 0 ? [] : await compileFsh(source, metadata, forFsh(resources, identity, base), onPhase);
  const all = [...resources, ...compiled];
  const items = itemsOf(source, metadata, all, core.model);
  const inferred = inferDependencies(items, own(all), { canonical: metadata.canonical, declared });
  const requests = [...(declared ?? []), ...inferred];
  return { items, requests, resolutions: inferred.length > 0 ? await resolve(requests) : first };
}

function forFsh(resources: SourceResource[], identity: SourceIdentity, base: Definitions): Definitions {
  const written = resources
    .filter(({ role }) => role !== 'invalid')
    .map(({ resource }) => wellShaped(resource, base.model));
  return base.with([memorySource(identity, written.map(withoutSnapshot))]);
}

/** A dependency may depend in turn on an earlier version of this guide, whose definitions then come after its own. */
function withDependencies(core: Definitions, resolutions: Resolution[], name: string): Definitions {
  const sources = new Set(resolutions.flatMap(({ supply }) => supply?.source ?? []));
  const missing = resolutions.filter(({ request }) => request.packageId !== name);
  return core.with([...sources], { missingDependencies: missingLabels(missing) });
}

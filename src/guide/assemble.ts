import type { Definitions } from '../fhir/definitions.js';
import { findRelease, isR6Ballot, RELEASES } from '../fhir/release.js';
import { memorySource, type SourceIdentity } from '../fhir/source.js';
import type { Resource } from '../fhir/types.js';
import { DEPENDENCY } from '../issues/rules/build/dependencies.js';
import { SOURCE } from '../issues/rules/build/sources.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { resolveDependencies, type Request, type Resolution, type Supply } from '../packages/dependencies.js';
import type { SnapshotError } from '../snapshot/generate.js';
import { itemsOf, type Item } from './artifacts/items.js';
import { dependenciesOf, directRequests, inferDependencies, missingLabels } from './dependencies/dependencies.js';
import { compileFsh } from './fsh/resources.js';
import { groupsOf } from './artifacts/groups.js';
import { implementationGuideOf } from './artifacts/implementation-guide.js';
import { incompleteProfiles } from './artifacts/incomplete-profiles.js';
import { modelInstanceOf } from './artifacts/model-instance.js';
import { pinCanonicals } from './artifacts/pin-canonicals.js';
import { Memo } from './cache/memo.js';
import { fhirVersionOf, metadataOf } from './metadata.js';
import type { Guide, GuideMetadata } from './model.js';
import { revisionsOf, type Revisions } from './cache/revisions.js';
import { finding } from './finding.js';
import { addSnapshots, withoutSnapshot } from './artifacts/snapshots.js';
import { placeOfText, readText } from './sources/files.js';
import { releaseIn } from './sources/guide-resource.js';
import type { GuideSource } from './sources/guide-source.js';
import { withPublisherDefaults } from './sources/publisher-defaults.js';
import type { SourceResource } from './sources/resource-files.js';
import { readResources } from './sources/resources.js';
import { wellShaped } from './artifacts/well-shaped.js';
import { NO_TERMINOLOGY, type ProjectTerminology } from './terminology/open.js';

export type PhaseListener = (name: string, done?: number, total?: number) => void;

/** A guide whose own files have been read, before its dependencies are resolved and its FSH is compiled. */
export interface OpenedGuide {
  source: GuideSource;
  core: Definitions;
  resources: SourceResource[];
  metadata: GuideMetadata;
}

/** A guide with its artifacts and definitions, before its pages are read and its checks are run. */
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

export interface AssemblyContext {
  /** Returns the packages that the user supplied, and the sibling guides that these requests name, assembled. */
  offer(requests: readonly Request[]): Promise<Supply[]>;
  /** The packages that the user supplied, which are used whether the guide declares them or not. */
  given: Request[];
  /** Where the guide's pages are, if they are not in this site. */
  webUrl?: string;
  terminology?: ProjectTerminology;
  onPhase: PhaseListener;
}

const guideDefinitions = new Memo<Definitions>();

/** Throws SourceError for a FHIR version that Igloo lacks. */
export function openGuide(source: GuideSource): OpenedGuide {
  const { fhirVersion, file } = fhirVersionOf(source);
  const place = placeOfText(fhirVersion, source.manifest ? [source.manifest.source] : []) ?? { file };
  const core = bundledDefinitions(releaseIn(place, fhirVersion));
  if (isR6Ballot(fhirVersion)) {
    const message = `FHIR \`${fhirVersion}\` is a ballot of R6, so the guide is built with R5's definitions (${RELEASES.R5.version}). Where R6 may differ from them, a fault is only a warning.`;
    source.findings.push(finding(SOURCE.fhirVersion, place, message));
  }
  const resources = readResources(source, core);
  return { source, core, resources, metadata: metadataOf(source, resources) };
}

export async function assembleGuide(opened: OpenedGuide, context: AssemblyContext): Promise<AssembledGuide> {
  const { source, core, metadata } = opened;
  const { packageId: name, version, canonical, fhirVersion } = metadata;
  const own: SourceIdentity = context.webUrl
    ? { name, version, origin: 'package', webUrl: context.webUrl }
    : { name, version, origin: 'local' };
  const { items, requests, resolutions } = await readItems(opened, own, context);
  const identity = { ...own, dependencies: directRequests(resolutions) };
  const { terminology = NO_TERMINOLOGY } = context;
  const base = withDependencies(core, resolutions).with(terminology.sources);
  const settings = JSON.stringify([identity, metadata, source.manifest?.source.text, base.missingDependencies]);
  const revisions = revisionsOf(source.location, items, [settings, ...base.sources]);
  context.onPhase('Generating snapshots');
  const trustExisting = source.layout === 'package';
  const snapshots = addSnapshots(items, { location: source.location, identity, base, revisions, trustExisting });
  const definitions = guideDefinitions.get(source.location, [snapshots.source, terminology], () =>
    terminology.withPublished(base.with([snapshots.source]), snapshots.source, metadata.language),
  );
  for (const { artifact } of items) artifact.modelInstance = modelInstanceOf(artifact, definitions);
  pinCanonicals(items, { source, definitions, resolutions });
  const groups = groupsOf(items, source.manifest);
  const guide: Guide = {
    id: source.id,
    path: '',
    metadata: { ...metadata, dependencies: dependenciesOf(resolutions) },
    implementationGuide: implementationGuideOf(metadata, source.manifest, groups, core.release),
    definitions,
    incompleteProfiles: incompleteProfiles(items, snapshots.source, base),
    artifacts: groups.flatMap(({ artifacts }) => artifacts),
    groups,
    pages: [],
    menu: [],
    assets: [],
    findings: source.findings,
  };
  // A sibling guide has its own QA report, so only a guide from outside the site passes its faults on.
  const faults = context.webUrl
    ? source.findings.filter(({ rule }) => /^(fsh-error|source-unreadable)$/.test(rule))
    : [];
  const supply = { source: snapshots.source, canonical, fhirVersion, dependencies: requests, faults };
  return { source, guide, items, supply, resolutions, revisions, snapshotErrors: snapshots.errors };
}

/** Dependencies are resolved twice: FSH needs the declared ones, and the compiled resources may refer to more. */
async function readItems(
  opened: OpenedGuide,
  identity: SourceIdentity,
  context: AssemblyContext,
): Promise<Pick<AssembledGuide, 'items' | 'resolutions'> & { requests: Request[] }> {
  const { source, core, resources, metadata } = opened;
  const fsh = source.fsh.map((file) => readText(file, source.findings));
  const declared = source.manifest?.dependencies ?? [];
  if (declared.length > 0) context.onPhase('Resolving dependencies');
  const first = await resolveFor(opened, declared, context);
  const base = withDependencies(core, first);
  const withOwn = (own: SourceResource[], prepare: (resource: SourceResource['resource']) => Resource): Definitions => {
    const valid = own.filter(({ role }) => role !== 'invalid');
    return base.with([
      memorySource(
        { ...identity, dependencies: directRequests(first) },
        valid.map(({ resource }) => prepare(resource)),
      ),
    ]);
  };
  const all = [...resources];
  if (fsh.length > 0) {
    const definitions = withOwn(resources, (resource) => withoutSnapshot(wellShaped(resource, core.model)));
    all.push(...(await compileFsh({ files: fsh, metadata, definitions, resolutions: first }, source, context.onPhase)));
  }
  const completed =
    source.layout === 'publisher' ? all.map((each) => withPublisherDefaults(each, source, metadata, core.model)) : all;
  const items = itemsOf(source, metadata, completed, core.model);
  const inferred = inferDependencies(
    items,
    withOwn(all, (resource) => resource),
    {
      canonical: metadata.canonical,
      declared,
      hasManifest: source.manifest !== undefined,
    },
  );
  const requests = [...declared, ...inferred];
  return {
    items,
    requests,
    resolutions: inferred.length > 0 ? await resolveFor(opened, requests, context) : first,
  };
}

/** Resolves the guide's requests, then adds any other package that the user supplied for its FHIR release. */
async function resolveFor(
  { core, metadata, source }: OpenedGuide,
  requests: Request[],
  { offer, given }: AssemblyContext,
): Promise<Resolution[]> {
  const offered = await offer(requests);
  const asked = await resolveDependencies(requests, offered, metadata.packageId);
  const names = new Set(asked.map(({ request, supply }) => supply?.source.name ?? request.packageId));
  const others = await resolveDependencies(
    given.filter(({ packageId }) => !names.has(packageId)),
    offered,
    metadata.packageId,
  );
  // R4 and R4B differ so little that a package for one can be used with the other.
  const family = (fhirVersion = ''): string => (findRelease(fhirVersion) ?? core.release).replace('R4B', 'R4');
  const fits = ({ request, supply }: Resolution): boolean => {
    if (family(supply?.fhirVersion) === family()) return !names.has(request.packageId);
    const message = `\`${request.packageId}\` was supplied, but is for FHIR ${supply?.fhirVersion} and is not declared, so this guide does not use it.`;
    source.findings.push(finding(DEPENDENCY.version, { file: source.manifest?.source.name ?? '.' }, message));
    return false;
  };
  return [...asked, ...others.filter(fits)];
}

function withDependencies(core: Definitions, resolutions: Resolution[]): Definitions {
  const sources = new Set(resolutions.flatMap(({ supply }) => supply?.source ?? []));
  return core.with([...sources], { missingDependencies: missingLabels(resolutions) });
}

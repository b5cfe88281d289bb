import { typeUrl, withoutVersion } from '../../fhir/canonical.js';
import type { Located } from '../../fhir/definitions.js';
import { RELEASES } from '../../fhir/release.js';
import type { DefinitionSource } from '../../fhir/source.js';
import { asJson } from '../../fhir/types.js';
import { addressOf } from './address.js';
import type { Artifact, Guide, Project } from '../model.js';
import { specificationPage } from './specification.js';

export interface Link {
  /** Relative to the folder of the guide that links, or absolute. */
  href: string;
  title: string;
  external: boolean;
  /** Set when the target is in this site. */
  artifact?: Artifact;
  guide?: Guide;
  /** The package that defines the target, if the target is a canonical URL. */
  source?: DefinitionSource;
}

export interface FoundArtifact {
  artifact: Artifact;
  guide: Guide;
}

interface ArtifactIndex {
  /** By canonical URL and by `Type/id`. */
  byAddress: Map<string, Artifact>;
  byName: Map<string, Artifact>;
}

const indexes = new WeakMap<Artifact[], ArtifactIndex>();

/**
 * The page of a canonical URL, a type code or a `Type/id` reference: in this site, the specification or a package's.
 */
export function linkTo(target: string, guide: Guide, project: Project): Link | undefined {
  if (typeof target !== 'string') return undefined;
  const { definitions } = guide;
  const canonical = /[:/]/.test(target) ? target : typeUrl(target);
  const located = definitions.find(canonical) ?? definitions.find(withoutVersion(canonical));
  const address = withoutVersion(canonical).replace(/\/_history\/[^/]*$/, '');
  // A sibling's artifact is the target only if this guide has no other definition of that URL.
  const candidates = located && located.source.origin !== 'local' ? [] : nearestFirst(guide, project);
  for (const owner of candidates) {
    const artifact = indexOf(owner).byAddress.get(address);
    if (!artifact) continue;
    const href = `${routeTo(owner, guide)}${artifact.slug}.html`;
    return { href, title: artifact.title, external: false, artifact, guide: owner, source: located?.source };
  }
  return located && externalLink(located, guide);
}

/** An artifact by canonical URL, `Type/id`, slug, id, name or title; this guide's before a sibling's. */
export function findArtifact(name: string, guide: Guide, project: Project): FoundArtifact | undefined {
  for (const owner of nearestFirst(guide, project)) {
    const { byAddress, byName } = indexOf(owner);
    const artifact = byAddress.get(withoutVersion(name)) ?? byName.get(name);
    if (artifact) return { artifact, guide: owner };
  }
  return undefined;
}

function routeTo(target: Guide, from: Guide): string {
  return target === from ? '' : `../${target.path}`;
}

function nearestFirst(guide: Guide, { guides }: Project): Guide[] {
  const names = new Set(guide.definitions.sources.map(({ name }) => name));
  return [guide, ...guides.filter((other) => other !== guide && names.has(other.metadata.packageId))];
}

function externalLink({ entry, source }: Located, { definitions }: Guide): Link | undefined {
  if (!source.webUrl || !entry.id) return undefined;
  const isCore = source.name === RELEASES[definitions.release].corePackage;
  const page = isCore
    ? specificationPage(entry, definitions)
    : `${entry.resourceType}-${encodeURIComponent(entry.id)}.html`;
  const isType = entry.resourceType === 'StructureDefinition' && entry.id === entry.type;
  const title = isType ? entry.id : asJson(source.read(entry)).title;
  return {
    href: source.webUrl + page,
    title: typeof title === 'string' ? title : (entry.name ?? entry.id),
    external: true,
    source,
  };
}

function indexOf({ artifacts }: Guide): ArtifactIndex {
  const known = indexes.get(artifacts);
  if (known) return known;
  const index = (...keys: ((artifact: Artifact) => unknown)[]): Map<string, Artifact> => {
    const entries = keys.flatMap((key) => artifacts.map((artifact) => [key(artifact), artifact] as const));
    // If two artifacts have the same key, the first keeps it.
    return new Map(entries.filter((entry): entry is [string, Artifact] => typeof entry[0] === 'string').reverse());
  };
  const made = {
    byAddress: index(({ url }) => url, addressOf),
    byName: index(
      ({ slug }) => slug,
      ({ resource }) => asJson(resource).name,
      ({ resource }) => resource.id,
      ({ title }) => title,
    ),
  };
  indexes.set(artifacts, made);
  return made;
}

import { BoundedCache } from './bounded-cache.js';
import { compareVersions, parseCanonical, typeUrl, versionMatches } from './canonical.js';
import { crossVersionDefinition } from './other-releases-extensions.js';
import { PackageGraph, versionOf, type StandIn } from './package-graph.js';
import { packageLabel } from './package-name.js';
import { pinCanonicals } from './pin-canonicals.js';
import { RELEASES, type FhirRelease } from './release.js';
import type { DefinitionEntry, DefinitionSource, Located, SourceFault } from './source.js';
import { upgradeStu3 } from './stu3.js';
import { TypeModel } from './type-model.js';
import type { CanonicalResources, CodeSystem, Resource, StructureDefinition, ValueSet } from './types.js';

export type { Located };

export interface DefinitionGaps {
  faults?: readonly SourceFault[];
  /** Declared dependencies that could not be had, as `name#version`. */
  missingDependencies?: readonly string[];
}

// Sources never change, so what is derived from them is kept as long as they are.
const urlIndexes = new WeakMap<DefinitionSource, Map<string, DefinitionEntry[]>>();
const upgraded = new WeakMap<Resource, Resource>();

/** The conformance resources in force for one FHIR release. Nothing it returns may be changed. */
export class Definitions {
  readonly fhirVersion: string;
  readonly faults: readonly SourceFault[];
  readonly missingDependencies: readonly string[];
  readonly model: TypeModel = new TypeModel(this);
  private readonly found = new BoundedCache<{ resourceType?: string; located?: Located }>();
  private readonly packages: PackageGraph;
  private readonly pinned = new WeakMap<Resource, Resource>();
  private contested?: Set<string>;

  constructor(
    readonly release: FhirRelease,
    readonly sources: readonly DefinitionSource[],
    gaps: DefinitionGaps = {},
  ) {
    this.fhirVersion = RELEASES[release].version;
    this.packages = new PackageGraph(sources);
    this.faults = gaps.faults ?? [];
    this.missingDependencies = gaps.missingDependencies ?? [];
  }

  /** These definitions with more sources in front of them. */
  with(sources: readonly DefinitionSource[], gaps: DefinitionGaps = {}): Definitions {
    return new Definitions(this.release, [...sources, ...this.sources], {
      faults: [...this.faults, ...(gaps.faults ?? [])],
      missingDependencies: [...this.missingDependencies, ...(gaps.missingDependencies ?? [])],
    });
  }

  /** Every version of a URL, best first (see `PackageGraph.rank`), and those of the bundled packs last. */
  versionsOf(url: string, resourceType?: string): Located[] {
    const found: Located[] = [];
    for (const source of this.sources) {
      for (const entry of urlIndex(source).get(url) ?? []) {
        if (resourceType === undefined || entry.resourceType === resourceType) found.push({ entry, source });
      }
    }
    const implied = found.length === 0 ? crossVersionDefinition(url, this) : undefined;
    if (implied && (resourceType ?? implied.entry.resourceType) === implied.entry.resourceType) return [implied];
    const isBundled = ({ source }: Located): boolean => source.origin === 'bundled';
    if (found.length < 2 || found.every(isBundled)) return found;
    return [...this.packages.rank(found.filter((each) => !isBundled(each))), ...found.filter(isBundled)];
  }

  /** The sources that are used in place of a version that is declared as a dependency and is not loaded. */
  get standIns(): readonly StandIn[] {
    return this.packages.standIns;
  }

  /** If a URL leads to a bundled pack that stands in for a pinned version: that package, as `name#version`. */
  pinnedPackageOf(canonical: string): string | undefined {
    if (this.standIns.length === 0) return undefined;
    const source = this.find(canonical)?.source;
    const standIn = source?.origin === 'bundled' ? this.standIns.find((each) => each.source === source) : undefined;
    return standIn && packageLabel(standIn.request);
  }

  /** Whether several versions of a URL are loaded besides Igloo's own, so that a message should say which it means. */
  hasSeveralVersions(url: string): boolean {
    return this.contestedUrls().has(url);
  }

  /**
   * Resolves `url` or `url|version`. A version that nobody has is not found, unless another stands in for it: that of
   * a bundled pack, which holds one edition of each definition, or of a package supplied in place of the declared one.
   */
  find(canonical: string, resourceType?: string): Located | undefined {
    const known = this.found.get(canonical);
    if (known && known.resourceType === resourceType) return known.located;
    return this.found.keep(canonical, { resourceType, located: this.search(canonical, resourceType) }).located;
  }

  private search(canonical: string, resourceType: string | undefined): Located | undefined {
    const { url, version } = parseCanonical(canonical);
    const candidates = this.versionsOf(url, resourceType);
    if (!version) return candidates[0];
    return (
      candidates.find(({ entry }) => entry.version === version) ??
      candidates.find(({ entry }) => versionMatches(version, entry.version)) ??
      candidates.find(({ entry, source }) => entry.version === undefined && source.version === version) ??
      candidates.find(({ entry, source }) => source.origin === 'bundled' || entry.version === undefined) ??
      candidates.find(({ source }) => this.standsInFor(source, version))
    );
  }

  /** Whether a source is used in place of this version of its package. */
  standsInFor(source: DefinitionSource, version: string): boolean {
    return this.standIns.some((each) => each.source === source && versionMatches(each.request.version ?? '', version));
  }

  /**
   * The resource in the shape that the engine works with (see `normalise`). Where an unversioned URL in it means another
   * version than `find` would give, it has that version written in, so that callers need not know where a URL came from.
   */
  read({ entry, source }: Located): Resource {
    const resource = this.normalise(source.read(entry));
    if (source.origin === 'bundled' || this.contestedUrls().size === 0) return resource;
    const pinned = this.pinned.get(resource) ?? pinCanonicals(resource, (url) => this.versionMeantBy(source, url));
    this.pinned.set(resource, pinned);
    return pinned;
  }

  private versionMeantBy(source: DefinitionSource, url: string): string | undefined {
    if (!this.hasSeveralVersions(url)) return undefined;
    const candidates = this.versionsOf(url);
    const meant = this.packages.nearest(candidates, source);
    return meant && meant !== candidates[0] && meant.source.origin !== 'bundled' ? versionOf(meant) : undefined;
  }

  private contestedUrls(): Set<string> {
    if (this.contested) return this.contested;
    const versions = new Map<string, string | undefined>();
    this.contested = new Set();
    for (const source of this.sources.filter(({ origin }) => origin !== 'bundled')) {
      for (const entry of source.entries) {
        if (entry.url === undefined) continue;
        const version = versionOf({ entry, source });
        if (versions.has(entry.url) && versions.get(entry.url) !== version) this.contested.add(entry.url);
        versions.set(entry.url, version);
      }
    }
    return this.contested;
  }

  /** Gives a STU3 definition the shape of later releases; any other resource is returned as it is. */
  normalise<R extends Resource>(resource: R): R {
    if (this.release !== 'STU3') return resource;
    if (!upgraded.has(resource)) upgraded.set(resource, upgradeStu3(resource));
    return upgraded.get(resource) as R;
  }

  get<T extends keyof CanonicalResources>(resourceType: T, canonical: string): CanonicalResources[T] | undefined {
    const located = this.find(canonical, resourceType);
    return located && (this.read(located) as CanonicalResources[T]);
  }

  /** As stored: a profile may have no snapshot yet. */
  structure(canonical: string): StructureDefinition | undefined {
    return this.get('StructureDefinition', canonical);
  }

  /** The definition of a type code, such as `Patient` or `string`. */
  type(code: string): StructureDefinition | undefined {
    return this.structure(typeUrl(code));
  }

  valueSet(canonical: string): ValueSet | undefined {
    return this.get('ValueSet', canonical);
  }

  codeSystem(canonical: string): CodeSystem | undefined {
    return this.get('CodeSystem', canonical);
  }

  /** Every definition of a kind, unread, in the order of the sources. */
  list(resourceType: string): Located[] {
    return this.sources.flatMap((source) =>
      source.entries.filter((entry) => entry.resourceType === resourceType).map((entry) => ({ entry, source })),
    );
  }
}

function urlIndex(source: DefinitionSource): Map<string, DefinitionEntry[]> {
  let index = urlIndexes.get(source);
  if (index) return index;
  index = new Map();
  for (const entry of source.entries) {
    if (entry.url === undefined) continue;
    const versions = index.get(entry.url);
    if (versions) versions.push(entry);
    else index.set(entry.url, [entry]);
    versions?.sort((a, b) => compareVersions(b.version, a.version));
  }
  urlIndexes.set(source, index);
  return index;
}

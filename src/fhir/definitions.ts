import { BoundedCache } from './bounded-cache.js';
import { compareVersions, parseCanonical, typeUrl, versionMatches } from './canonical.js';
import { RELEASES, type FhirRelease } from './release.js';
import type { DefinitionEntry, DefinitionSource, SourceFault } from './source.js';
import { upgradeStu3 } from './stu3.js';
import { TypeModel } from './type-model.js';
import type { CanonicalResources, CodeSystem, Resource, StructureDefinition, ValueSet } from './types.js';

export interface Located {
  entry: DefinitionEntry;
  source: DefinitionSource;
}

export interface DefinitionGaps {
  faults?: readonly SourceFault[];
  /** Declared dependencies that could not be had, as `name#version`. */
  missingDependencies?: readonly string[];
}

// Sources never change, so what is derived from them is kept as long as they are.
const urlIndexes = new WeakMap<DefinitionSource, Map<string, DefinitionEntry[]>>();
const upgraded = new WeakMap<Resource, Resource>();

/** The conformance resources in force for one FHIR release. Earlier sources win. Nothing it returns may be changed. */
export class Definitions {
  readonly fhirVersion: string;
  readonly faults: readonly SourceFault[];
  readonly missingDependencies: readonly string[];
  readonly model: TypeModel = new TypeModel(this);
  private readonly found = new BoundedCache<{ resourceType?: string; located?: Located }>();

  constructor(
    readonly release: FhirRelease,
    readonly sources: readonly DefinitionSource[],
    gaps: DefinitionGaps = {},
  ) {
    this.fhirVersion = RELEASES[release].version;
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

  /** Every version of a URL, best first: by source, then newest. */
  versionsOf(url: string, resourceType?: string): Located[] {
    const found: Located[] = [];
    for (const source of this.sources) {
      for (const entry of urlIndex(source).get(url) ?? []) {
        if (resourceType === undefined || entry.resourceType === resourceType) found.push({ entry, source });
      }
    }
    return found;
  }

  /**
   * Resolves `url` or `url|version`. A version that nobody has is not found, unless Igloo bundles the URL:
   * the packs hold one edition of each definition, which stands in for the others.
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
      candidates.find(({ entry, source }) => source.origin === 'bundled' || entry.version === undefined)
    );
  }

  /** The resource in the shape that the engine works with (see `normalise`). */
  read({ entry, source }: Located): Resource {
    return this.normalise(source.read(entry));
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

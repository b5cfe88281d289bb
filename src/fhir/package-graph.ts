// Which version an unversioned canonical URL means: https://hl7.org/fhir/references.html#canonical and
// https://hl7.org/fhir/packages.html. The answer never depends on the order in which packages were loaded.
import { compareVersions } from './canonical.js';
import { acceptsVersion, isPinned, isSamePackage, withoutReleaseSuffix, type PackageRequest } from './package-name.js';
import type { DefinitionSource, Located } from './source.js';

/** A source that is used in place of the version of its package that another source asks for. */
export interface StandIn {
  request: PackageRequest;
  source: DefinitionSource;
}

/** A definition without a version of its own has its package's. */
export function versionOf({ entry, source }: Located): string | undefined {
  return entry.version ?? source.version;
}

/** The sources in force, and how they depend on one another. */
export class PackageGraph {
  private readonly distances = new Map<DefinitionSource, Map<DefinitionSource, number>>();
  private knownStandIns?: StandIn[];

  constructor(private readonly sources: readonly DefinitionSource[]) {}

  /** The version that a definition in `from` means: its own package's, else the nearest dependency's. */
  nearest(candidates: readonly Located[], from: DefinitionSource): Located | undefined {
    const distances = this.distancesFrom(from);
    const distance = ({ source }: Located): number => distances.get(source) ?? 0;
    const reachable = candidates.filter(({ source }) => distances.has(source));
    return reachable.sort((a, b) => distance(a) - distance(b) || newestFirst(a, b))[0];
  }

  /**
   * The versions of one URL, best first, for a reference from outside any package. That is the latest, unless one guide
   * brings in all of them: then it is the version that the guide itself means.
   */
  rank(candidates: readonly Located[]): Located[] {
    const ranked = candidates.toSorted(newestFirst);
    const [meant] = this.sources
      .filter((source) => ranked.every((each) => this.distancesFrom(source).has(each.source)))
      .filter((source) => !this.sources.some((other) => other !== source && this.distancesFrom(other).has(source)))
      .flatMap((source) => this.nearest(ranked, source) ?? [])
      .sort(newestFirst);
    return meant ? [meant, ...ranked.filter((each) => each !== meant)] : ranked;
  }

  get standIns(): readonly StandIn[] {
    return (this.knownStandIns ??= this.sources
      .flatMap(({ dependencies = [] }) => dependencies.filter(isPinned))
      .flatMap((request) => {
        const source = this.meet(request);
        return source && !acceptsVersion(request, source.version) ? [{ request, source }] : [];
      }));
  }

  /** The version asked for, else the latest that the user supplied, else Igloo's own pack. */
  private meet(request: PackageRequest): DefinitionSource | undefined {
    const named = this.sources
      .filter((source) => isEditionOf(source, request))
      .sort((a, b) => Number(isPack(a)) - Number(isPack(b)) || compareVersions(b.version, a.version));
    return named.find(({ version }) => acceptsVersion(request, version)) ?? named[0];
  }

  private distancesFrom(from: DefinitionSource): Map<DefinitionSource, number> {
    let distances = this.distances.get(from);
    if (distances) return distances;
    distances = new Map([[from, 0]]);
    for (const [source, distance] of distances) {
      for (const request of source.dependencies ?? []) {
        const next = this.meet(request);
        if (next && !distances.has(next)) distances.set(next, distance + 1);
      }
    }
    this.distances.set(from, distances);
    return distances;
  }
}

function isPack({ origin }: DefinitionSource): boolean {
  return origin === 'bundled';
}

/** The core is chosen by FHIR release, so it answers no request for a package. */
function isEditionOf(source: DefinitionSource, { packageId }: PackageRequest): boolean {
  const { name, packageId: own = name } = source;
  if (!isPack(source)) return isSamePackage(own, packageId);
  return !name.endsWith('.core') && withoutReleaseSuffix(name) === withoutReleaseSuffix(packageId);
}

/** A file of the user's with no version at all is a draft, and so newer than anything published. */
function newestFirst(a: Located, b: Located): number {
  const isDraft = (each: Located): number => Number(versionOf(each) === undefined);
  return (
    Number(isPack(a.source)) - Number(isPack(b.source)) ||
    isDraft(b) - isDraft(a) ||
    compareVersions(versionOf(b), versionOf(a)) ||
    compareVersions(b.source.version, a.source.version)
  );
}

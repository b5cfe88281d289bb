import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { memorySource } from '../../fhir/source.js';
import { isPackage } from '../../packages/archive.js';
import { isWellFormed } from '../../packages/cache.js';
import { matchesRequest, openSupply, type Request, type Supply } from '../../packages/dependencies.js';
import { assembleGuide, openGuide, type AssembledGuide, type OpenedGuide, type PhaseListener } from '../assemble.js';
import { SourceError } from '../source-error.js';
import { asSourceError, readLayout } from '../sources/layout.js';
import type { ProjectTerminology } from '../terminology/open.js';

/** Assembles a site's guides, and the guides that the user supplied as dependencies, in dependency order. */
export class GuidePool {
  private readonly assembled = new Map<OpenedGuide, AssembledGuide>();
  private readonly inProgress = new Set<OpenedGuide>();
  private readonly packages: Supply[] = [];
  private readonly suppliedGuides: OpenedGuide[] = [];
  private readonly given: Request[] = [];

  constructor(
    private readonly siteGuides: readonly OpenedGuide[],
    private readonly onPhase: PhaseListener,
    private readonly terminology?: ProjectTerminology,
  ) {}

  /** Adds a dependency from `--ig`: a package, a guide's sources in any layout, or `name#version`. */
  async supply(argument: string): Promise<void> {
    const path = resolve(argument);
    const [packageId = '', version] = argument.split(/[#@]/);
    if (!existsSync(path) && version && isWellFormed({ packageId, version })) {
      this.given.push({ packageId, version });
    } else if (!existsSync(path)) {
      throw new SourceError(
        `The dependency ${argument} does not exist. Give a package (.tgz), a folder or name#version.`,
      );
    } else if (isPackage(path)) {
      const supply = await openSupply(path).catch(asSourceError);
      this.packages.push(supply);
      this.given.push({ packageId: supply.source.name, version: supply.source.version });
    } else {
      const guides = (await readLayout(path)).guides.map(openGuide);
      this.suppliedGuides.push(...guides);
      this.given.push(...guides.map(({ metadata: { packageId, version } }) => ({ packageId, version })));
    }
  }

  async assemble(opened: OpenedGuide): Promise<AssembledGuide> {
    const known = this.assembled.get(opened);
    if (known) return known;
    const isInSite = this.siteGuides.includes(opened);
    const given = isInSite ? this.given : [];
    this.inProgress.add(opened);
    const assembled = await assembleGuide(opened, {
      offer: (requests) => this.offer([...requests, ...given]),
      given,
      webUrl: isInSite ? undefined : `${opened.metadata.canonical}/`,
      terminology: isInSite ? this.terminology : undefined,
      onPhase: this.onPhase,
    });
    this.inProgress.delete(opened);
    this.assembled.set(opened, assembled);
    return assembled;
  }

  private async offer(requests: readonly Request[]): Promise<Supply[]> {
    const guides = [...this.suppliedGuides, ...this.siteGuides];
    const circular: Supply[] = [];
    for (const guide of guides) {
      const { packageId, canonical } = guide.metadata;
      if (!requests.some((request) => matchesRequest({ packageId, canonical }, request))) continue;
      if (this.inProgress.has(guide)) circular.push(unavailable(guide));
      else await this.assemble(guide);
    }
    return [...this.packages, ...guides.flatMap((guide) => this.assembled.get(guide)?.supply ?? []), ...circular];
  }
}

function unavailable({ metadata: { packageId, version, canonical } }: OpenedGuide): Supply {
  return {
    source: memorySource({ name: packageId, version, origin: 'local' }, []),
    canonical,
    dependencies: [],
    faults: [],
    refusal: 'it depends on this guide in turn, and the dependencies of guides may not form a circle',
  };
}

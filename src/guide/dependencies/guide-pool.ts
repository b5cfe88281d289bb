import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { memorySource } from '../../fhir/source.js';
import { isPackage } from '../../packages/archive.js';
import { isWellFormed } from '../../packages/cache.js';
import { answersTo, openSupply, type Request, type Supply } from '../../packages/dependencies.js';
import { assembleGuide, openGuide, type AssembledGuide, type OpenedGuide, type PhaseListener } from '../assemble.js';
import { SourceError } from '../source-error.js';
import { asSourceError, readLayout } from '../sources/layout.js';
import type { ProjectTerminology } from '../terminology/open.js';

/** The guides of a site and what the user supplied, each assembled after those that it depends on. */
export class GuidePool {
  private readonly assembled = new Map<OpenedGuide, AssembledGuide>();
  private readonly underWay = new Set<OpenedGuide>();
  private readonly packages: Supply[] = [];
  private readonly outsiders: OpenedGuide[] = [];
  private readonly given: Request[] = [];

  constructor(
    private readonly members: readonly OpenedGuide[],
    private readonly onPhase: PhaseListener,
    private readonly terminology?: ProjectTerminology,
  ) {}

  /** Takes a package, a guide's sources in any layout, or `name#version`. */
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
      this.outsiders.push(...guides);
      this.given.push(...guides.map(({ metadata: { packageId, version } }) => ({ packageId, version })));
    }
  }

  async assemble(opened: OpenedGuide): Promise<AssembledGuide> {
    const known = this.assembled.get(opened);
    if (known) return known;
    const isMember = this.members.includes(opened);
    const given = isMember ? this.given : [];
    this.underWay.add(opened);
    const assembled = await assembleGuide(opened, {
      offer: (requests) => this.offer([...requests, ...given]),
      given,
      webUrl: isMember ? undefined : `${opened.metadata.canonical}/`,
      terminology: isMember ? this.terminology : undefined,
      onPhase: this.onPhase,
    });
    this.underWay.delete(opened);
    this.assembled.set(opened, assembled);
    return assembled;
  }

  private async offer(requests: readonly Request[]): Promise<Supply[]> {
    const guides = [...this.outsiders, ...this.members];
    const circular: Supply[] = [];
    for (const guide of guides) {
      const { packageId, canonical } = guide.metadata;
      if (!requests.some((request) => answersTo({ packageId, canonical }, request))) continue;
      if (this.underWay.has(guide)) circular.push(unavailable(guide));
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

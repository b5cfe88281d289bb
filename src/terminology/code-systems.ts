import { BoundedCache } from '../fhir/bounded-cache.js';
import { parseCanonical, versionMatches } from '../fhir/canonical.js';
import type { Definitions, Located } from '../fhir/definitions.js';
import { packagesThatMayDefine } from '../fhir/missing-packages.js';
import type { DefinitionEntry } from '../fhir/source.js';
import type { CodeSystem } from '../fhir/types.js';
import { unknown, type Unknown } from './answer.js';
import type { KnownSystem } from './concept.js';
import { externalGap, unavailableSystem } from './external-systems.js';
import { STANDARD_SYSTEMS } from './standard-systems.js';
import { StoredSystem } from './stored-system.js';

/** Best first. A code is good if any of them has it. */
export type Editions = readonly [KnownSystem, ...KnownSystem[]];

/** Finds what is known of a code system. */
export class CodeSystems {
  private readonly resolved = new BoundedCache<Editions>();
  private readonly stored = new Map<object, StoredSystem>();
  private supplements?: Located[];

  constructor(private readonly definitions: Definitions) {}

  editions(url: string, version?: string): Editions {
    const key = version === undefined ? url : `${url}|${version}`;
    return this.resolved.get(key) ?? this.resolved.keep(key, this.resolve(url, version));
  }

  private resolve(url: string, version: string | undefined): Editions {
    const all = this.definitions.versionsOf(url, 'CodeSystem');
    const usable = all.filter(({ entry }) => entry.content !== 'not-present' && !isSupplement(entry));
    const standard = STANDARD_SYSTEMS.get(url);
    if (standard) return [standard];
    const [first, ...others] = chooseEditions(usable, version).map((located) => this.open(url, located));
    if (first) return [first, ...others];
    return [unavailableSystem(url, externalGap(url) ?? this.explainAbsence(url, version, all, usable))];
  }

  private explainAbsence(url: string, version: string | undefined, all: Located[], usable: Located[]): Unknown {
    if (usable.length > 0) {
      const held = usable.map(({ entry }) => `\`${entry.version}\``).join(', ');
      return unknown(`version \`${version}\` of the code system \`${url}\` is not available, only ${held}`);
    }
    if (all.length > 0) return unknown(`the definition of the code system \`${url}\` does not list its codes`);
    return notAvailable('code system', url, this.definitions);
  }

  private open(url: string, located: Located): StoredSystem {
    const { entry } = located;
    const read = (from: Located): CodeSystem => this.definitions.read(from) as CodeSystem;
    let resource: CodeSystem | undefined;
    const system =
      this.stored.get(entry) ??
      new StoredSystem(
        url,
        entry,
        () => (resource ??= read(located)),
        () => this.supplementsOf(url, entry.version).map(read),
      );
    this.stored.set(entry, system);
    return system;
  }

  private supplementsOf(url: string, version: string | undefined): Located[] {
    this.supplements ??= this.definitions.list('CodeSystem').filter(({ entry }) => entry.supplements !== undefined);
    return this.supplements.filter(({ entry }) => {
      const base = parseCanonical(entry.supplements ?? '');
      return base.url === url && (base.version === undefined || versionMatches(base.version, version));
    });
  }
}

/**
 * HL7's terminology package is newer than the core packages and has dropped or moved some of their codes, so the
 * bundled editions of one URL count together. Of anyone else's, only the one asked for, or the best, is in force.
 */
export function chooseEditions(candidates: Located[], version: string | undefined): Located[] {
  const asked =
    version === undefined
      ? undefined
      : (candidates.find(({ entry }) => entry.version === version) ??
        candidates.find(({ entry }) => versionMatches(version, entry.version)));
  if (asked) return [asked];
  const bundled = candidates.filter(({ source }) => source.origin === 'bundled');
  const own = candidates.find(
    ({ entry, source }) => source.origin !== 'bundled' && (version === undefined || entry.version === undefined),
  );
  return own && (own === candidates[0] || bundled.length === 0) ? [own] : bundled;
}

/** Either mark is enough, since an author may forget one. */
export function isSupplement({ content, supplements }: DefinitionEntry): boolean {
  return content === 'supplement' || supplements !== undefined;
}

export function notAvailable(kind: string, url: string, { missingDependencies }: Definitions): Unknown {
  const missing = packagesThatMayDefine(url, missingDependencies)
    .map((name) => `\`${name}\``)
    .join(', ');
  return unknown(
    `the ${kind} \`${url}\` is not available${missing && ` (it may be in a missing package: ${missing})`}`,
  );
}

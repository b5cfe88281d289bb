import { BoundedCache } from '../fhir/bounded-cache.js';
import { parseCanonical, versionMatches } from '../fhir/canonical.js';
import type { Definitions, Located } from '../fhir/definitions.js';
import { likelyPackages } from '../fhir/missing-packages.js';
import type { DefinitionEntry } from '../fhir/source.js';
import type { CodeSystem } from '../fhir/types.js';
import { unknown, type Unknown } from './answer.js';
import type { KnownSystem } from './concept.js';
import { RecordedSystem } from './recorded/recorded-system.js';
import type { Records } from './recorded/records.js';
import { externalGap, systemName, unavailableSystem } from './external-systems.js';
import { STANDARD_SYSTEMS } from './standard-systems.js';
import { StoredSystem } from './stored-system.js';

/** The editions of one code system that are in force, the preferred one first. A code is valid if any has it. */
export type Editions = readonly [KnownSystem, ...KnownSystem[]];

/** Finds what is known of a code system. */
export class CodeSystems {
  private resolved = new BoundedCache<Editions>();
  private revision = 0;
  private readonly stored = new Map<object, StoredSystem>();
  private supplements?: Located[];

  constructor(
    private readonly definitions: Definitions,
    private readonly releases: readonly KnownSystem[],
    private readonly records: Records,
  ) {}

  editions(url: string, version?: string): Editions {
    if (this.revision !== this.records.revision)
      [this.resolved, this.revision] = [new BoundedCache(), this.records.revision];
    const key = version === undefined ? url : `${url}|${version}`;
    return this.resolved.get(key) ?? this.resolved.keep(key, this.withRecords(this.resolve(url, version), version));
  }

  private withRecords(editions: Editions, version: string | undefined): Editions {
    if (this.records.isEmpty) return editions;
    const [first, ...others] = editions;
    return [new RecordedSystem(first, (code) => this.records.code(first.url, version, code)), ...others];
  }

  private resolve(url: string, version: string | undefined): Editions {
    const all = this.definitions.versionsOf(url, 'CodeSystem');
    const usable = all.filter(({ entry }) => entry.content !== 'not-present' && !isSupplement(entry));
    const standard = STANDARD_SYSTEMS.get(url);
    if (standard) return [standard];
    const held = this.releases.find((release) => release.url === url);
    if (held && (version === undefined || version === '*' || held.release?.isVersion(version))) return [held];
    const [first, ...others] = chooseEditions(usable, version, this.definitions).map((one) => this.open(url, one));
    if (first) return [first, ...others];
    if (held) {
      const reason = `version \`${version}\` of ${systemName(url)} is not available, only \`${held.version}\``;
      return [unavailableSystem(url, unknown(reason))];
    }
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
    const { entry, source } = located;
    const read = (from: Located): CodeSystem => this.definitions.read(from) as CodeSystem;
    let resource: CodeSystem | undefined;
    const system =
      this.stored.get(entry) ??
      new StoredSystem(url, {
        entry,
        source,
        hasOtherVersions: this.definitions.hasSeveralVersions(url),
        read: () => (resource ??= read(located)),
        readSupplements: () => this.supplementsOf(url, entry.version).map(read),
      });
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
 * bundled editions of one URL count together. Of any other URL, only the version asked for, or else the preferred one, counts.
 */
export function chooseEditions(
  candidates: Located[],
  version: string | undefined,
  definitions: Definitions,
): Located[] {
  if (version === '*') return candidates;
  const asked =
    version === undefined
      ? undefined
      : (candidates.find(({ entry }) => entry.version === version) ??
        candidates.find(({ entry }) => versionMatches(version, entry.version)) ??
        candidates.find(({ entry, source }) => entry.version === undefined && source.version === version));
  if (asked) return [asked];
  const bundled = candidates.filter(({ source }) => source.origin === 'bundled');
  const own = candidates.find(
    ({ entry, source }) =>
      source.origin !== 'bundled' &&
      (version === undefined || entry.version === undefined || definitions.standsInFor(source, version)),
  );
  return own && (own === candidates[0] || bundled.length === 0) ? [own] : bundled;
}

/** A supplement should state both `content` and `supplements`, but authors often forget one. */
export function isSupplement({ content, supplements }: DefinitionEntry): boolean {
  return content === 'supplement' || supplements !== undefined;
}

export function notAvailable(kind: string, url: string, definitions: Definitions): Unknown {
  const missing = likelyPackages(url, definitions)
    .map((name) => `\`${name}\``)
    .join(', ');
  return unknown(
    `the ${kind} \`${url}\` is not available${missing && ` (it may be in a missing package: ${missing})`}`,
  );
}

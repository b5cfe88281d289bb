// The IG Publisher's parameter `pin-canonicals`: https://build.fhir.org/ig/FHIR/ig-guidance/pinning.html
import type { Definitions, Located } from '../../fhir/definitions.js';
import { textOf } from '../../fhir/loose-json.js';
import type { TypeInfo } from '../../fhir/type-model.js';
import { asJson, isJsonObject, isResource, type JsonObject, type JsonValue, type Resource } from '../../fhir/types.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import type { Resolution } from '../../packages/dependencies.js';
import { Memo } from '../cache/memo.js';
import { finding, listOf } from '../finding.js';
import { placeOfText } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';
import type { Item } from './items.js';

interface PinningJob {
  source: GuideSource;
  definitions: Definitions;
  resolutions: readonly Resolution[];
}

/** The version to add to a URL, if it is to be pinned. */
type VersionOf = (url: string) => string | undefined;

const PARAMETER = 'pin-canonicals';
const POLICIES = ['pin-none', 'pin-all', 'pin-multiples'];

const pinned = new Memo<Resource>();

/**
 * Adds to the canonical references of a guide's published definitions the versions that they resolve to in this
 * build. Validation is unaffected, since it resolves the same references in the same way.
 */
export function pinCanonicals(items: readonly Item[], { source, definitions, resolutions }: PinningJob): void {
  const { manifest, layout, location, findings } = source;
  const [policy = 'pin-none'] = manifest?.parameters.get(PARAMETER) ?? [];
  if (!manifest || layout === 'package' || policy === 'pin-none') return;
  const note = (message: string): void => {
    const place = placeOfText(PARAMETER, [manifest.source]) ?? { file: manifest.source.name };
    findings.push(finding(SOURCE.setting, place, message, { severity: 'information' }));
  };
  if (!POLICIES.includes(policy)) return note(`\`${policy}\` pins nothing. Use one of ${listOf(POLICIES)}.`);
  if (manifest.parameters.has('pin-manifest'))
    return note('Igloo does not write versions into a `pin-manifest`, so no reference is pinned.');
  const standIns = standInsAmong(resolutions, definitions);
  if (standIns.size > 0)
    note(`References into ${listOf(standIns)} are not pinned, because another version stands in for the one declared.`);

  const versionOf: VersionOf = (url) => {
    const found = /[|#?]/.test(url) ? undefined : definitions.find(url);
    if (!found || standIns.has(found.source.name) || isStub(found)) return undefined;
    const versions = new Set(definitions.versionsOf(url).map(({ entry }) => entry.version));
    return policy === 'pin-all' || versions.size > 1 ? found.entry.version : undefined;
  };
  for (const { artifact, source: written } of items.filter((item) => !item.artifact.example)) {
    artifact.resource = pinned.get(`${location} ${artifact.slug}`, [written, definitions], () =>
      new Pinner(definitions, versionOf).resource(artifact.resource),
    );
  }
}

/** The names of the loaded packages whose version is not the one that the guide asks for. */
function standInsAmong(resolutions: readonly Resolution[], { sources }: Definitions): Set<string> {
  const family = (name: string): string => name.replace(/\.r\db?$/, '');
  const exact = resolutions.map(({ request }) => request).filter(({ version }) => /^\d+\.\d+\.\d/.test(version ?? ''));
  const standIns = sources.filter(({ name, version }) => {
    const asked = exact.filter(({ packageId }) => family(packageId) === family(name));
    return asked.length > 0 && asked.every((request) => request.version !== version);
  });
  return new Set(standIns.map(({ name }) => name));
}

/** A code system without content only describes one that is published elsewhere, in versions of its own. */
function isStub({ entry, source }: Located): boolean {
  return entry.resourceType === 'CodeSystem' && asJson(source.read(entry)).content === 'not-present';
}

class Pinner {
  constructor(
    private readonly definitions: Definitions,
    private readonly versionOf: VersionOf,
  ) {}

  resource(resource: Resource): Resource {
    const type = this.definitions.model.resource(resource.resourceType);
    return type ? { ...resource, ...this.object(asJson(resource), type) } : resource;
  }

  private object(object: JsonObject, type: TypeInfo): JsonObject {
    const copy = { ...object };
    for (const [key, value] of Object.entries(object)) {
      const property = type.properties.get(key);
      // A value that a profile fixes is what instances must hold, and not a reference.
      if (!property || value === undefined || /^(fixed|pattern|defaultValue)[A-Z]|^(example|meta)$/.test(key)) continue;
      const { path } = property.element.definition;
      const pin = (item: JsonValue): JsonValue => {
        if (typeof item === 'string') return property.typeCode === 'canonical' ? this.canonical(item) : item;
        if (property.type.kind === 'resource' && isResource(item)) return asJson(this.resource(item));
        if (!isJsonObject(item)) return item;
        const inner = this.object(item, property.type);
        return /^ValueSet\.compose\.(in|ex)clude$/.test(path) ? this.withSystemVersion(inner) : inner;
      };
      copy[key] = Array.isArray(value) ? value.map(pin) : pin(value);
    }
    return copy;
  }

  private canonical(url: string): string {
    const version = this.versionOf(url);
    return version === undefined ? url : `${url}|${version}`;
  }

  /** A value set names a code system and its version in two elements. */
  private withSystemVersion(include: JsonObject): JsonObject {
    const system = textOf(include.system);
    const version = system && include.version === undefined ? this.versionOf(system) : undefined;
    return version ? { system, version, ...include } : include;
  }
}

// SUSHI's own reader is not used, because importing SUSHI takes seconds and many builds do not otherwise need it.
import { objectOf, objectsOf, textOf, textsOf } from '../../fhir/loose-json.js';
import { findRelease } from '../../fhir/release.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../../fhir/types.js';
import type { Finding, MenuItem } from '../model.js';
import { SourceError } from '../source-error.js';
import { readText, type SourceFile } from './files.js';
import {
  canonicalOf,
  dependencyOf,
  entryOf,
  groupOf,
  withoutExtension,
  type Manifest,
  type ManifestEntry,
  type PageEntry,
} from './manifest.js';
import { sushiConfigFaults } from './sushi-config-faults.js';
import { readYaml } from './yaml.js';

const COPIED = 'id language url version name title status date description copyright packageId license'.split(' ');
const PAGE_FIELDS = new Set(['title', 'generation', 'extension', 'modifierExtension', 'name']);

export function readSushiConfig(file: SourceFile, findings: Finding[]): Manifest {
  const source = readText(file, findings);
  const faults: Finding[] = [];
  // Every value is read as text, or `version: 1.10` would become 1.1.
  const config = readYaml(source, faults, { schema: 'failsafe' });
  if (!isJsonObject(config)) {
    const [fault] = faults;
    throw new SourceError(
      `${file.name}:${fault?.line ?? 1}: ${fault?.message ?? 'It holds no settings. It needs at least `canonical` and `fhirVersion`.'}`,
    );
  }
  findings.push(...sushiConfigFaults(source));
  const fields = Object.entries(objectOf(config.parameters));
  for (const label of ['copyrightyear', 'releaselabel']) {
    fields.push([label, Object.entries(config).find(([key]) => key.toLowerCase() === label)?.[1]]);
  }
  const { instanceOptions, applyExtensionMetadataToRoot, FSHOnly } = config;
  return {
    source,
    resource: headerOf(config, objectOf(readYaml(source, []))),
    canonical: canonicalOf(textOf(config.canonical)),
    dependencies: Object.entries(objectOf(config.dependencies)).flatMap(([packageId, value]) =>
      dependencyOf(modernised({ ...(isJsonObject(value) ? value : { version: value }), packageId })),
    ),
    entries: entriesOf(config),
    groups: Object.entries(objectOf(config.groups)).map(([id, group]) =>
      groupOf(id, objectOf(group).name, objectOf(group).description),
    ),
    pages: pagesOf(config.pages, 0),
    parameters: new Map(fields.flatMap(([code, value]) => (value === undefined ? [] : [[code, textsOf(value)]]))),
    menu: menuOf((readYaml(source, [], { schema: 'failsafe', mapAsMap: true }) as Map<string, unknown>).get('menu')),
    fshOptions: { instanceOptions, applyExtensionMetadataToRoot, FSHOnly },
  };
}

/** `hl7.fhir.extensions.r5: 4.0.1` was never a package: it is how SUSHI was once asked for R5's elements in R4. */
function modernised(dependency: JsonObject): JsonObject {
  const from = /^hl7\.fhir\.extensions\.(r\db?)$/.exec(textOf(dependency.packageId) ?? '')?.[1];
  const into = from && findRelease(textOf(dependency.version) ?? '')?.toLowerCase();
  return into ? { ...dependency, packageId: `hl7.fhir.uv.xver-${from}.${into}`, version: 'latest' } : dependency;
}

/** `typed` is the same configuration with its numbers and booleans, which extensions need. */
function headerOf(config: JsonObject, typed: JsonObject): JsonObject {
  const publishers = objectsOf(config.publisher);
  const contact = [...publishers.filter(({ url, email }) => url ?? email).map(contactOf), ...objectsOf(config.contact)];
  const global = Object.entries(objectOf(config.global)).flatMap(([type, profiles]) =>
    textsOf(profiles).map((profile) => ({ type, profile })),
  );
  const jurisdiction = [config.jurisdiction ?? []].flat().map(conceptOf);
  const lists = { extension: objectsOf(typed.extension), contact, jurisdiction, global };
  return {
    ...Object.fromEntries(COPIED.flatMap((key) => (textOf(config[key]) ? [[key, config[key]]] : []))),
    status: textOf(config.status)?.replace(/^#/, ''),
    publisher: textOf(config.publisher) ?? textOf(publishers[0]?.name),
    fhirVersion: textsOf(config.fhirVersion).map((version) => version.replace(/^#/, '')),
    ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)),
  };
}

function contactOf({ name, url, email }: JsonObject): JsonObject {
  const points = Object.entries({ url, email }).filter(([, value]) => textOf(value));
  return { name, telecom: points.map(([system, value]) => ({ system, value })) };
}

/** `system#code "display"`. */
function conceptOf(value: JsonValue): JsonValue {
  const [, system, code, display] = /^(\S*)#(\S+)(?:\s+"(.*)")?$/.exec(textOf(value) ?? '') ?? [];
  return code === undefined ? value : { coding: [{ system: system || undefined, code, display }] };
}

function entriesOf({ resources, groups }: JsonObject): Map<string, ManifestEntry> {
  const entries = new Map<string, ManifestEntry>();
  for (const [key, entry] of Object.entries(objectOf(resources))) {
    entries.set(key, isJsonObject(entry) ? entryOf(entry) : { omit: entry === 'omit' || entry === '#omit' });
  }
  for (const [id, group] of Object.entries(objectOf(groups))) {
    for (const key of textsOf(objectOf(group).resources)) entries.set(key, { ...entries.get(key), group: id });
  }
  return entries;
}

function pagesOf(pages: JsonValue | undefined, depth: number): PageEntry[] {
  return Object.entries(objectOf(pages))
    .filter(([file]) => depth === 0 || !(PAGE_FIELDS.has(file) || /^source[A-Z]/.test(file)))
    .flatMap(([file, page]) => [
      { name: withoutExtension(file), isMarkdown: /\.md$/i.test(file), title: textOf(objectOf(page).title), depth },
      ...pagesOf(page, depth + 1),
    ]);
}

/** The menu is read as a Map, because an object would move numeric titles such as `2024` to the front. */
function menuOf(menu: unknown): MenuItem[] {
  if (!(menu instanceof Map)) return [];
  return [...menu].map(([title, target]) => ({
    title: String(title),
    href: textOf(target)?.replace(/^(new-tab|external)\s+/, ''),
    children: menuOf(target),
  }));
}

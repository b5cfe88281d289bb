import { parseCanonical } from '../fhir/canonical.js';
import { upperFirst } from '../fhir/element.js';
import { objectOf, objectsOf, textOf, textsOf } from '../fhir/loose-json.js';
import { packageNameOf } from '../fhir/missing-packages.js';
import { findRelease, RELEASES } from '../fhir/release.js';
import type { JsonObject } from '../fhir/types.js';
import { standingOf } from './artifacts/standing.js';
import type { GuideMetadata } from './model.js';
import type { GuideSource } from './sources/guide-source.js';
import type { SourceResource } from './sources/resource-files.js';

const SMALL_WORD = /^(an?|and|as|at|by|for|in|of|on|or|the|to|with|de|del|el|en|la|y)$/;

/** The FHIR version that the manifest states, or else the one that most definitions state. */
export function fhirVersionOf({ manifest, resources }: GuideSource): { fhirVersion: string; file: string } {
  const [stated] = textsOf(manifest?.resource.fhirVersion);
  if (manifest && stated) return { fhirVersion: stated, file: manifest.source.name };
  const own = resources.filter(({ role }) => !role);
  const versions = own.map(({ fhirVersion }) => fhirVersion);
  const fhirVersion = commonest(versions.filter((version) => findRelease(version ?? ''))) ?? commonest(versions);
  const file = own.find((each) => each.fhirVersion === fhirVersion)?.file.name ?? '.';
  return { fhirVersion: fhirVersion ?? RELEASES.R4.version, file };
}

/** A guide's metadata from its manifest. Whatever the manifest does not state is inferred from the resources. */
export function metadataOf(source: GuideSource, resources: readonly SourceResource[]): GuideMetadata {
  const stated = source.manifest?.resource ?? {};
  const definitions = resources.filter(({ role, resource }) => !role && resource.url).map(({ resource }) => resource);
  const usual = (field: string): string | undefined => commonest(definitions.map((each) => textOf(each[field])));
  const base = source.manifest?.canonical ?? commonest(definitions.map(({ url }) => canonicalBase(textOf(url) ?? '')));
  const folderId = safeName(source.id).toLowerCase();
  const canonical = base ?? `http://example.org/fhir/${folderId}`;
  const title =
    textOf(stated.title) ??
    textOf(stated.name) ??
    sharedTitle(definitions) ??
    textOf(stated.id) ??
    titleFrom(source.id);
  const packageId = textOf(stated.packageId) ?? textOf(stated.id) ?? packageNameOf(canonical) ?? folderId;
  const dates = definitions.flatMap(({ date }) => textOf(date) ?? []);
  return {
    packageId,
    canonical,
    name: textOf(stated.name) ?? (computableName(title) || computableName(packageId.replaceAll('.', ' '))),
    title,
    version: textOf(stated.version) ?? pinnedVersion(resources) ?? usual('version') ?? '0.1.0',
    status: textOf(stated.status) ?? usual('status') ?? 'draft',
    releaseLabel: source.manifest?.parameters.get('releaselabel')?.[0],
    ...standingOf(stated),
    fhirVersion: fullVersion(fhirVersionOf(source).fhirVersion),
    language:
      textOf(stated.language) ?? source.manifest?.parameters.get('i18n-default-lang')?.[0] ?? usual('language') ?? 'en',
    date: textOf(stated.date) ?? dates.sort().at(-1),
    publisher: textOf(stated.publisher) ?? usual('publisher'),
    description: textOf(stated.description),
    license: textOf(stated.license),
    jurisdiction: jurisdictionOf(stated),
    webUrl: source.webUrl,
    dependencies: [],
  };
}

/** The base of a canonical URL: `http://example.org/fhir` for `http://example.org/fhir/ValueSet/colours`. */
export function canonicalBase(url: string): string | undefined {
  return /^(https?:\/\/.+)\/[A-Z][A-Za-z]+\/[^/]+$/.exec(url)?.[1];
}

/** The name with only those characters that are safe in a URL, and in a file name on every system. */
export function safeName(name: string): string {
  const plain = name.normalize('NFD').replace(/\p{M}/gu, '');
  return plain.replace(/[^\w.-]+|\.{2,}|^\./g, '-').slice(0, 120) || 'unnamed';
}

/** A title made from a file's name: `Getting Started` from `getting-started`. */
export function titleFrom(name: string): string {
  const words = name
    .normalize()
    .split(/[\s_-]+/)
    .filter(Boolean);
  return words.map((word, index) => (index > 0 && SMALL_WORD.test(word) ? word : upperFirst(word))).join(' ');
}

/** A name without spaces or accents. It is empty if the title has no Latin letters. */
function computableName(title: string): string {
  return titleFrom(safeName(title)).replace(/\W/g, '');
}

/** The full version for a short one: `4.0.1` for `R4` or `4.0`. */
function fullVersion(fhirVersion: string): string {
  const release = /^\d+\.\d+\.\d/.test(fhirVersion) ? undefined : findRelease(fhirVersion);
  return release ? RELEASES[release].version : fhirVersion;
}

/**
 * Examples that claim `profile|1.2.0` of profiles that have no version show that the files are a build's input, and
 * which version that build gives to all of them.
 */
export function pinnedVersion(resources: readonly SourceResource[]): string | undefined {
  const unversioned = new Set(resources.map(({ resource }) => resource.version === undefined && resource.url));
  const claims = resources.flatMap(({ resource }) => textsOf(objectOf(resource.meta).profile));
  const versions = claims.map(parseCanonical).map(({ url, version }) => (unversioned.has(url) ? version : undefined));
  return commonest(versions);
}

/** The words that nearly all titles begin with, such as `US Core`. */
function sharedTitle(definitions: JsonObject[]): string | undefined {
  const titles = definitions.flatMap(({ title }) => textOf(title) ?? []).map((title) => title.split(' '));
  if (titles.length < 5) return undefined;
  return [4, 3, 2]
    .map((length) => {
      const beginnings = titles.map((words) => words.slice(0, length).join(' '));
      const usual = commonest(beginnings);
      return beginnings.filter((beginning) => beginning === usual).length >= titles.length * 0.75 ? usual : undefined;
    })
    .find(Boolean);
}

/** The guide's jurisdiction as `system#code`, which is how a package states it. */
function jurisdictionOf({ jurisdiction }: JsonObject): string | undefined {
  const [coding] = objectsOf(objectsOf(jurisdiction)[0]?.coding);
  return coding && textOf(coding.code) && `${textOf(coding.system) ?? ''}#${textOf(coding.code)}`;
}

function commonest(values: (string | undefined)[]): string | undefined {
  const counts = new Map<string, number>();
  for (const value of values) if (value !== undefined) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

// The metadata files of a FHIR package: https://hl7.org/fhir/packages.html
import { objectsOf, textOf, textsOf } from '../fhir/loose-json.js';
import { RELEASES, isSince } from '../fhir/release.js';
import { entryOf } from '../fhir/source.js';
import { asJson, type JsonObject, type Resource } from '../fhir/types.js';
import type { Dependency, Guide } from '../guide/model.js';
import { artifactPages } from '../guide/addresses/site-pages.js';

const INDEX_VERSION = 2;
const TOOLS_VERSION = 3;

/** `package/package.json`. */
export function packageJson(guide: Guide): JsonObject {
  const { metadata, definitions } = guide;
  const { corePackage, version } = RELEASES[definitions.release];
  const declared = metadata.dependencies.filter(({ inferred }) => !inferred);
  return {
    name: metadata.packageId,
    version: metadata.version,
    'tools-version': TOOLS_VERSION,
    type: 'IG',
    date: timestampOf(guide),
    license: metadata.license,
    canonical: metadata.canonical,
    url: siteOf(guide),
    title: metadata.title,
    description: metadata.description,
    fhirVersions: [metadata.fhirVersion],
    dependencies: Object.fromEntries([
      // From R5 on, the dependency on the core package is implied by `fhirVersions`.
      ...(isSince(definitions.release, 'R5') ? [] : [[corePackage, version]]),
      ...declared.map((dependency) => [manifestName(dependency, declared), dependency.version ?? 'latest']),
    ]),
    author: metadata.publisher,
    ...contactsOf(guide),
    directories: { lib: 'package', example: 'example' },
    jurisdiction: metadata.jurisdiction,
  };
}

/** A dependency's key in `package.json`. Keys are unique, so a second version of a package needs an npm alias. */
function manifestName(dependency: Dependency, all: readonly Dependency[]): string {
  const { packageId, version = '', declaredAs } = dependency;
  const first = all.find((each) => each.packageId === packageId && !each.declaredAs);
  return declaredAs ?? (first === dependency ? packageId : `v${version.replace(/\W/g, '')}@npm:${packageId}`);
}

/** `package.manifest.json`, which tells a client whether its copy of the package is current. */
export function packageManifest(guide: Guide): JsonObject {
  const { packageId, version, fhirVersion, jurisdiction } = guide.metadata;
  return { name: packageId, version, fhirVersion: [fhirVersion], date: timestampOf(guide), jurisdiction };
}

/** The `.index.json` of one of a package's folders. */
export function packageIndex(files: [filename: string, resource: Resource][]): JsonObject {
  const rows = files.map(([filename, resource]) => {
    const { name, contexts, ...indexed } = entryOf(resource);
    return { filename, ...indexed };
  });
  return { 'index-version': INDEX_VERSION, files: rows };
}

/** `canonicals.json`, which lists the guide's canonical resources with their URLs, versions and OIDs. */
export function canonicalList(guide: Guide): JsonObject[] {
  const resources = [guide.implementationGuide, ...guide.artifacts.map(({ resource }) => resource)];
  const rows = resources.flatMap((resource) => {
    const { id, resourceType, url, version, name } = entryOf(resource);
    if (url === undefined || !guide.definitions.model.type(resourceType)?.elements.has('version')) return [];
    const uris = textsOf(objectsOf(asJson(resource).identifier).map(({ value }) => value));
    const oids = uris.filter((uri) => uri.startsWith('urn:oid:')).map((uri) => uri.slice('urn:oid:'.length));
    const urls = uris.filter((uri) => /^https?:/.test(uri) && uri !== url);
    const aliases = { ...(oids.length > 0 && { oids }), ...(urls.length > 0 && { 'alt-urls': urls }) };
    return { id, type: resourceType, url, version, name, ...aliases };
  });
  return rows.sort((a, b) => Number(a.url > b.url) - Number(a.url < b.url));
}

/** `package/other/spec.internals`, from which the guides that depend on this one make their links to it. */
export function specInternals(guide: Guide): JsonObject {
  const { metadata, artifacts, pages, assets } = guide;
  const paths = artifacts.flatMap(({ url, slug, resource }) => {
    const { version } = entryOf(resource);
    const address = url ?? `${metadata.canonical}/${resource.resourceType}/${resource.id}`;
    return [address, ...(url && version ? [`${url}|${version}`] : [])].map((key) => [key, `${slug}.html`]);
  });
  const slugs = new Set([
    'index',
    'toc',
    'artifacts',
    ...pages.map(({ slug }) => slug),
    ...artifacts.flatMap(artifactPages),
  ]);
  const timestamp = timestampOf(guide);
  return {
    'npm-name': metadata.packageId,
    // In spite of its name, tools read the FHIR version here.
    'ig-version': metadata.fhirVersion,
    'tool-version': metadata.fhirVersion,
    'tool-build': 'Igloo',
    webUrl: siteOf(guide),
    date: timestamp.replace(/^(\d{4})(\d\d)(\d\d).*/, '$1-$2-$3'),
    'date-time': `${timestamp}+0000`,
    paths: Object.fromEntries(paths),
    pages: Object.fromEntries(pages.map(({ slug, title }) => [`${slug}.html`, title])),
    targets: [...slugs].map((slug) => `${slug}.html`),
    images: assets.map(({ path }) => path),
  };
}

function siteOf({ metadata }: Guide): string {
  return (metadata.siteUrl ?? metadata.webUrl ?? metadata.canonical).replace(/\/$/, '');
}

/** `yyyyMMddHHmmss` in UTC. The field is required, so a guide with no date gets the start of 1970, not today. */
function timestampOf({ metadata }: Guide): string {
  const { date = '' } = metadata;
  const hasZone = !date.includes('T') || /(Z|[+-]\d\d:\d\d)$/.test(date);
  const time = /^\d{4}(-|$)/.test(date) ? Date.parse(hasZone ? date : `${date}Z`) : 0;
  return new Date(time || 0).toISOString().replace(/\D/g, '').slice(0, 14);
}

function contactsOf({ implementationGuide: { contact } }: Guide): JsonObject {
  const maintainers = objectsOf(contact).map(({ name, telecom }) => {
    const valueOf = (system: string): string | undefined =>
      textOf(objectsOf(telecom).find((point) => point.system === system)?.value);
    return { name: textOf(name), email: valueOf('email'), url: valueOf('url') };
  });
  return maintainers.length > 0 ? { maintainers, homepage: maintainers.find(({ url }) => url)?.url } : {};
}

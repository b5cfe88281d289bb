import { basename } from 'node:path';
import { withoutVersion } from '../../fhir/canonical.js';
import { objectOf, objectsOf, textOf, textsOf } from '../../fhir/loose-json.js';
import type { TypeModel } from '../../fhir/type-model.js';
import type { JsonObject, Resource } from '../../fhir/types.js';
import type { Rule } from '../../issues/rule.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import { addressOf, listedType } from '../addresses/address.js';
import { mentionsIn, type Mentions } from './mentions.js';
import { safeName } from '../metadata.js';
import type { Artifact, GuideMetadata } from '../model.js';
import { finding } from '../finding.js';
import { artifactPages } from '../addresses/site-pages.js';
import { placeOfText } from '../sources/files.js';
import type { GuideSource } from '../sources/guide-source.js';
import type { ManifestEntry } from '../sources/manifest.js';
import type { SourceResource } from '../sources/resource-files.js';
import { stamper } from './stamp.js';
import { wellShaped } from './well-shaped.js';

/** An artifact, with the details of its source that only the loader needs. */
export interface Item {
  artifact: Artifact;
  source: SourceResource;
  entry: ManifestEntry;
  /** Its position in the manifest. Artifacts that the manifest does not list come last. */
  order: number;
  mentions: Mentions;
  /** Values of the wrong shape were left out of the artifact's resource. */
  isMisshapen: boolean;
}

const shapes = new WeakMap<SourceResource, Resource & JsonObject>();

export function itemsOf(
  guide: GuideSource,
  metadata: GuideMetadata,
  sources: SourceResource[],
  model: TypeModel,
): Item[] {
  const entries = guide.manifest?.entries ?? new Map<string, ManifestEntry>();
  const order = new Map([...entries.keys()].map((key, index) => [key, index]));
  const unused = new Set(entries.keys());
  const stamp = stamper(guide, metadata, sources, model);
  // A manifest may name an example's profile by reference, name or id.
  const profileUrls = new Map(
    sources
      .filter(({ resource }) => resource.resourceType === 'StructureDefinition')
      .flatMap((source) => keysOf(source).map((key) => [key, textOf(source.resource.url)])),
  );
  const items = sources.flatMap((source): Item[] => {
    const keys = keysOf(source).filter((key) => entries.has(key));
    for (const key of keys) unused.delete(key);
    const entry = [source.entry, ...keys.map((key) => entries.get(key))].reduce<ManifestEntry>(mergeEntries, {});
    if (entry.omit) return [];
    entry.profiles = entry.profiles?.map((profile) => profileUrls.get(profile) ?? profile);
    const artifact = artifactOf(source, entry, model);
    const isMisshapen = artifact.resource !== source.resource;
    if (!artifact.example) artifact.resource = stamp(artifact.resource as Resource & JsonObject);
    const place = order.get(keys[0] ?? '') ?? entries.size;
    return [{ artifact, source, entry, order: place, mentions: mentionsIn(source, model), isMisshapen }];
  });
  reportUnused(
    guide,
    [...unused].filter((key) => !entries.get(key)?.omit),
  );
  // An example that is invalid on purpose often copies a valid one, id and all; the valid one keeps the name.
  const isInvalid = ({ source }: Item): number => Number(source.role === 'invalid');
  makeUnique(
    items.toSorted((a, b) => isInvalid(a) - isInvalid(b)),
    guide,
  );
  tellTitlesApart(items);
  return items;
}

/** An untitled example is shown by its id. If examples of several types share that id, each is shown as `Type/id`. */
function tellTitlesApart(items: readonly Item[]): void {
  const untitled = items.map(({ artifact }) => artifact).filter(({ title, resource }) => title === resource.id);
  const types = new Map<string, Set<string>>();
  for (const { title, resource } of untitled)
    types.set(title, (types.get(title) ?? new Set<string>()).add(resource.resourceType));
  for (const artifact of untitled) {
    if ((types.get(artifact.title)?.size ?? 0) > 1) artifact.title = addressOf(artifact);
  }
}

function keysOf({ resource, entry }: SourceResource): string[] {
  return textsOf([
    `${listedType(resource)}/${textOf(resource.id) ?? entry?.fshName}`,
    resource.url,
    entry?.fshName,
    resource.name,
    resource.id,
  ]);
}

function mergeEntries(merged: ManifestEntry, entry: ManifestEntry | undefined): ManifestEntry {
  const stated = Object.entries(entry ?? {}).filter(([, value]) => value !== undefined);
  return {
    ...merged,
    ...Object.fromEntries(stated),
    profiles: [...(merged.profiles ?? []), ...(entry?.profiles ?? [])],
  };
}

function artifactOf(source: SourceResource, entry: ManifestEntry, model: TypeModel): Artifact {
  const { resource: written, role, place } = source;
  const type = model.resource(written.resourceType);
  const isDefinition = type ? type.elements.has('publisher') : written.url !== undefined;
  const isExample = role === 'invalid' || (entry.isExample ?? (role === 'example' || !isDefinition));
  if (!isExample && !shapes.has(source)) shapes.set(source, wellShaped(written, model));
  const resource = (!isExample && shapes.get(source)) || written;
  const own = (field: string): string | undefined => (isDefinition ? textOf(resource[field]) : undefined);
  const id =
    textOf(resource.id) ??
    source.entry?.fshName ??
    own('url')?.split('/').at(-1) ??
    basename(place.file).replace(/\.\w+$/, '');
  const profiles = [...(entry.profiles ?? []), ...textsOf(objectOf(resource.meta).profile)].map(withoutVersion);
  return {
    resource,
    slug: safeName(`${listedType(resource)}-${id}`),
    title: entry.name ?? exampleNote(resource, 'name') ?? own('title') ?? own('name') ?? source.entry?.fshName ?? id,
    description:
      (isExample ? undefined : own('description')) ??
      entry.description ??
      exampleNote(resource, 'description') ??
      own('description'),
    url: own('url'),
    fshName: source.entry?.fshName,
    source: place,
    example: isExample ? { profiles: [...new Set(profiles)], invalidOnPurpose: role === 'invalid' } : undefined,
    issues: [],
    usedBy: [],
  };
}

/** An example can carry its own title and description, in extensions of its `meta`. */
function exampleNote({ meta }: JsonObject, part: 'name' | 'description'): string | undefined {
  const note = objectsOf(objectOf(meta).extension).find(({ url }) => textOf(url)?.endsWith(`/instance-${part}`));
  return textOf(note?.valueString ?? note?.valueMarkdown);
}

function reportUnused({ manifest, layout, findings }: GuideSource, keys: string[]): void {
  if (!manifest || layout === 'package') return;
  for (const key of keys) {
    const place = placeOfText(key, [manifest.source]) ?? { file: manifest.source.name };
    findings.push(finding(SOURCE.missing, place, `The guide lists \`${key}\`, but no source gives that resource.`));
  }
}

/** No two artifacts may share a page, even on a disk that ignores case. */
function makeUnique(items: Item[], { findings }: GuideSource): void {
  const pages = new Map<string, Artifact>();
  const urls = new Map<string, Artifact>();
  for (const { artifact, source } of items) {
    const wanted = artifact.slug;
    const pageHolder = (): Artifact | undefined =>
      artifactPages(artifact)
        .map((page) => pages.get(page.toLowerCase()))
        .find(Boolean);
    const first = pageHolder();
    for (let count = 2; pageHolder(); count++) artifact.slug = `${wanted}-${count}`;
    for (const page of artifactPages(artifact)) pages.set(page.toLowerCase(), artifact);
    if (source.role === 'invalid') continue;
    const { slug, resource, url } = artifact;
    const report = (rule: Rule, field: string, message: string): number =>
      findings.push(finding(rule, source.placeOf([field]), message, { slug }));
    const versioned = `${url}|${textOf(objectOf(resource).version)}`;
    const sameUrl = url === undefined || artifact.example ? undefined : urls.get(versioned);
    if (first) {
      const message = `\`${wanted}\` takes the same page as the resource in \`${first.source.file}\`, so this one's is \`${slug}.html\`. Give it another id.`;
      report(SOURCE.duplicate, 'id', message);
    } else if (sameUrl) {
      report(
        SOURCE.duplicate,
        'url',
        `\`${url}\` is also defined in \`${sameUrl.source.file}\`, which is the one in force.`,
      );
    } else if (slug !== `${listedType(resource)}-${resource.id ?? artifact.fshName}`) {
      const fault = resource.id === undefined ? 'The resource has no id' : 'The id cannot be used in a file name';
      report(SOURCE.id, 'id', `${fault}, so its page is \`${slug}.html\`.`);
    }
    if (!sameUrl && !artifact.example) urls.set(versioned, artifact);
  }
}

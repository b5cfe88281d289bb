import { objectsOf, textOf } from '../../../fhir/loose-json.js';
import { hl7CanonicalOf } from '../../../fhir/missing-packages.js';
import { withoutReleaseSuffix } from '../../../fhir/package-name.js';
import { RELEASES } from '../../../fhir/release.js';
import { asJson } from '../../../fhir/types.js';
import { addressOf } from '../../addresses/address.js';
import { guideDownloads } from '../../addresses/downloads.js';
import { linkTo } from '../../addresses/links.js';
import { titleFrom } from '../../metadata.js';
import type { Artifact } from '../../model.js';
import type { Scope } from '../../addresses/site-map.js';
import { isStructure } from '../../artifacts/snapshots.js';
import type { GuideSource } from '../../sources/guide-source.js';
import type { PageEntry } from '../../sources/manifest.js';

/** The ids that the IG Publisher gives to the dependencies that it adds to every guide. */
const IMPLICIT_ALIASES = new Map([
  ['hl7.terminology', 'hl7tx'],
  ['hl7.fhir.uv.extensions', 'hl7ext'],
]);

/** What the IG Publisher puts in `site.data` about a guide, each part made when it is asked for. */
export function generatedData(
  source: GuideSource,
  scope: Scope,
  pages: readonly PageEntry[],
): Map<string, () => object> {
  const { artifacts } = scope.guide;
  const structures = artifacts.filter(({ resource }) => isStructure(resource));
  const parameter = (code: string): string | undefined => source.manifest?.parameters.get(code)?.[0];
  return new Map(
    Object.entries({
      fhir: () => fhirData(source, scope),
      ig: () => guideData(source, scope),
      info: () => ({
        releaselabel: parameter('releaselabel'),
        copyrightyear: parameter('copyrightyear'),
        // The path from a page to the site's root.
        assets: '',
        excludexml: 'n',
        excludejson: 'n',
        excludettl: guideDownloads(scope.guide).some(({ file }) => file.includes('.ttl')) ? 'n' : 'y',
      }),
      resources: () => inOrder(artifacts.map((each) => [addressOf(each), resourceData(each)])),
      structuredefinitions: () =>
        inOrder(structures.map((each) => [each.resource.id ?? '', structureData(each, scope)])),
      artifacts: () =>
        inOrder(
          artifacts.map(({ slug, resource, example }) => [
            `${slug}.html`,
            { type: resource.resourceType, example: !!example },
          ]),
        ),
      pages: () => pagesData(pages, scope),
    }),
  );
}

function inOrder(entries: [string, object][]): object {
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** `site.data.ig`: the ImplementationGuide with all of its parameters, although R4 allows only some in the resource. */
function guideData({ manifest }: GuideSource, { guide: { implementationGuide } }: Scope): object {
  const parameter = [...(manifest?.parameters ?? [])].flatMap(([code, values]) =>
    values.map((value) => ({ code, value })),
  );
  return { ...implementationGuide, definition: { ...implementationGuide.definition, parameter } };
}

function fhirData({ manifest }: GuideSource, { guide }: Scope): object {
  const { metadata, definitions, implementationGuide } = guide;
  const loaded = definitions.sources.map(({ name }) => ({
    packageId: name,
    alias: IMPLICIT_ALIASES.get(withoutReleaseSuffix(name)),
    canonical: undefined,
  }));
  const published = [...loaded, ...(manifest?.dependencies ?? [])].flatMap(({ alias, packageId, canonical }) => {
    const source = definitions.sources.find(
      ({ name }) => withoutReleaseSuffix(name) === withoutReleaseSuffix(packageId),
    );
    const webUrl = source?.webUrl?.replace(/\/$/, '') ?? canonical ?? hl7CanonicalOf(packageId);
    return [alias, packageId.replace(/[.-]/g, '_')].flatMap((key) => (key && webUrl ? [[key, webUrl]] : []));
  });
  return {
    ...Object.fromEntries(published),
    ver: Object.fromEntries(published),
    path: RELEASES[definitions.release].specification,
    canonical: metadata.canonical,
    igId: implementationGuide.id,
    igName: metadata.name,
    igTitle: metadata.title,
    igVer: metadata.version,
    packageId: metadata.packageId,
    version: metadata.fhirVersion,
    versionFull: metadata.fhirVersion,
    genDate: metadata.date,
    genDay: metadata.date,
    ig: { ...implementationGuide, definition: undefined, fhirVersion: metadata.fhirVersion },
  };
}

function resourceData({ resource, slug, title, description, url, source }: Artifact): object {
  const { name, version, status, date, publisher, copyright, experimental, purpose } = asJson(resource);
  const facts = { version, status, date, publisher, copyright, experimental, purpose };
  return { ...facts, path: `${slug}.html`, source: source.file, url, name: name ?? title, title, description };
}

function structureData(artifact: Artifact, { guide, project }: Scope): object {
  const { kind, type, baseDefinition, abstract, derivation, context } = asJson(
    guide.definitions.normalise(artifact.resource),
  );
  const base = textOf(baseDefinition) ?? '';
  return {
    ...resourceData(artifact),
    kind,
    type,
    abstract,
    derivation,
    base,
    basename: guide.definitions.find(base)?.entry.name,
    basepath: linkTo(base, guide, project)?.href,
    contexts: objectsOf(context),
  };
}

function pagesData(pages: readonly PageEntry[], { guide }: Scope): object {
  const examples = new Map<string | undefined, object[]>();
  for (const { slug, title, example } of guide.artifacts) {
    for (const url of example?.profiles ?? [])
      examples.set(url, [...(examples.get(url) ?? []), { url: `${slug}.html`, title }]);
  }
  const all = [
    ...pages.map(({ name, title = titleFrom(name) }) => ({ file: `${name}.html`, title })),
    ...guide.artifacts.map(({ slug, title, url }) => ({ file: `${slug}.html`, title, examples: examples.get(url) })),
  ];
  return Object.fromEntries(
    all.map(({ file, ...page }, index) => [
      file,
      { ...page, previous: all[index - 1]?.file, next: all[index + 1]?.file },
    ]),
  );
}

import { objectOf, textOf } from '../../fhir/loose-json.js';
import { type FhirRelease, isSince } from '../../fhir/release.js';
import type { JsonObject } from '../../fhir/types.js';
import { addressOf } from '../addresses/address.js';
import { safeName } from '../metadata.js';
import type { Artifact, ArtifactGroup, Guide, GuideMetadata } from '../model.js';
import type { Manifest } from '../sources/manifest.js';

/** The guide as a resource of its own release: what the author wrote, completed, and listing every artifact. */
export function implementationGuideOf(
  metadata: GuideMetadata,
  manifest: Manifest | undefined,
  groups: ArtifactGroup[],
  release: FhirRelease,
): Guide['implementationGuide'] {
  const { canonical, packageId, name, title, version, status, publisher, fhirVersion } = metadata;
  const stated = manifest?.resource ?? {};
  const id = safeName(textOf(stated.id) ?? packageId);
  const url = textOf(stated.url) ?? `${canonical}/ImplementationGuide/${id}`;
  const header = { resourceType: 'ImplementationGuide', ...stated, id, url, version, name, status, publisher };
  const dependencies = (manifest?.dependencies ?? []).map((dependency) => ({
    id: dependency.alias,
    uri: dependency.uri ?? dependency.canonical ?? `urn:npm:${dependency.packageId}`,
    packageId: dependency.packageId,
    version: dependency.version,
  }));
  const body =
    release === 'STU3'
      ? {
          title: undefined,
          packageId: undefined,
          license: undefined,
          fhirVersion,
          dependency: stated.dependency ?? dependencies.map(({ uri }) => ({ type: 'reference', uri })),
          package: groups.map(({ heading, artifacts }) => ({
            ...('kind' in heading ? { name: heading.kind } : heading),
            resource: artifacts.map(stu3Entry),
          })),
        }
      : {
          title,
          packageId,
          fhirVersion: [fhirVersion],
          dependsOn: stated.dependsOn ?? dependencies,
          definition: { ...objectOf(stated.definition), ...listing(groups, manifest, release) },
        };
  // FHIR allows neither an undefined value nor an empty list.
  const text = JSON.stringify({ ...header, ...body }, (_, value) =>
    Array.isArray(value) && !value.length ? undefined : value,
  );
  return JSON.parse(text) as Guide['implementationGuide'];
}

function listing(groups: ArtifactGroup[], manifest: Manifest | undefined, release: FhirRelease): JsonObject {
  const idOf = ({ heading }: ArtifactGroup): string | undefined =>
    'name' in heading ? manifest?.groups.find(({ name }) => name === heading.name)?.id : undefined;
  return {
    grouping: manifest?.groups ?? [],
    resource: groups.flatMap((group) =>
      group.artifacts.map((artifact) => ({ ...entry(artifact, release), groupingId: idOf(group) })),
    ),
  };
}

function entry(artifact: Artifact, release: FhirRelease): JsonObject {
  const { title: name, description, example } = artifact;
  const common = { reference: { reference: addressOf(artifact) }, name, description };
  const [profile] = example?.profiles ?? [];
  if (isSince(release, 'R5')) return { ...common, isExample: example !== undefined, profile: example?.profiles };
  return profile ? { ...common, exampleCanonical: profile } : { ...common, exampleBoolean: example !== undefined };
}

function stu3Entry(artifact: Artifact): JsonObject {
  const { title: name, description, example } = artifact;
  const [profile] = example?.profiles ?? [];
  const sourceReference = { reference: addressOf(artifact) };
  const exampleFor = profile ? { reference: profile } : undefined;
  return { example: example !== undefined, name, description, sourceReference, exampleFor };
}

import { typeUrl, withoutVersion } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import { textsOf } from '../../fhir/loose-json.js';
import { memorySource, type DefinitionSource, type SourceIdentity } from '../../fhir/source.js';
import { asJson, type Resource, type StructureDefinition } from '../../fhir/types.js';
import { publishedSnapshot, SnapshotError } from '../../snapshot/generate.js';
import type { Item } from './items.js';
import { Memo } from '../cache/memo.js';
import type { Revisions } from '../cache/revisions.js';

export interface SnapshotJob {
  location: string;
  identity: SourceIdentity;
  /** The dependencies and the bundled packs. */
  base: Definitions;
  revisions: Revisions;
  /** Keep the snapshots that the sources have. A package's were made with dependencies that may be missing here. */
  trustExisting: boolean;
}

const snapshots = new Memo<StructureDefinition | SnapshotError>();
const sources = new Memo<DefinitionSource>();

/** Gives each StructureDefinition its snapshot, and returns the guide's definitions with the errors met. */
export function addSnapshots(
  items: readonly Item[],
  { location, identity, base, revisions, trustExisting }: SnapshotJob,
): { source: DefinitionSource; errors: Map<Item, SnapshotError> } {
  const structures = items.filter(
    ({ artifact, source }) => isStructure(artifact.resource) && source.role !== 'invalid',
  );
  for (const { artifact } of structures) {
    if (!trustExisting) artifact.resource = withoutSnapshot(artifact.resource);
  }
  const drafts = base.with([memorySource(identity, definitionsAmong(items))]);
  const errors = new Map<Item, SnapshotError>();
  for (const item of structures) {
    const { artifact } = item;
    const draft = artifact.resource as StructureDefinition;
    if (draft.snapshot) continue;
    const made = snapshots.get(`${location} ${artifact.slug}`, [revisions.of(item)], () => trySnapshot(draft, drafts));
    if (made instanceof SnapshotError) {
      errors.set(item, made);
      artifact.snapshotError = made.profile === artifact.url && !made.elementId ? made.reason : made.message;
    } else artifact.resource = made;
  }
  for (const item of items) item.artifact.missingBase = missingBaseOf(item, drafts);
  return {
    source: sources.get(location, [revisions.whole], () => memorySource(identity, definitionsAmong(items))),
    errors,
  };
}

/** The nearest missing ancestor of a profile, or of the profiles of an example. */
function missingBaseOf(
  { artifact: { resource, example }, source }: Item,
  definitions: Definitions,
): string | undefined {
  if (source.missingBase) return source.missingBase;
  const profiles = example?.profiles.filter((url) => definitions.find(url));
  const line = new Set(profiles ?? (isStructure(resource) ? textsOf(resource.baseDefinition) : []));
  for (const url of line) {
    const found = definitions.find(url) ?? definitions.find(withoutVersion(url));
    // Logical models derive from `Base` even in the releases that came before it.
    if (!found && withoutVersion(url) !== typeUrl('Base')) return url;
    if (!found || found.source.origin === 'bundled') continue;
    for (const base of textsOf(asJson(found.source.read(found.entry)).baseDefinition)) line.add(base);
  }
  return undefined;
}

export function trySnapshot(
  structure: StructureDefinition,
  definitions: Definitions,
): StructureDefinition | SnapshotError {
  try {
    return publishedSnapshot(structure, definitions);
  } catch (error) {
    if (error instanceof SnapshotError) return error;
    throw error;
  }
}

/** An authored snapshot is often out of date, so it counts only where there is no differential. */
export function withoutSnapshot(resource: Resource): Resource {
  const { snapshot, ...rest } = resource as StructureDefinition;
  return snapshot && rest.differential && rest.baseDefinition ? rest : resource;
}

export function isStructure(resource: Resource): resource is StructureDefinition {
  return resource.resourceType === 'StructureDefinition';
}

/**
 * Every artifact with a canonical URL, examples too, since a QuestionnaireResponse often answers an example
 * Questionnaire.
 */
function definitionsAmong(items: readonly Item[]): Resource[] {
  const named = items.filter(({ artifact, source }) => artifact.url !== undefined && source.role !== 'invalid');
  return named.map(({ artifact }) => artifact.resource);
}

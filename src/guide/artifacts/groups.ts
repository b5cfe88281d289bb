import { asJson } from '../../fhir/types.js';
import type { Item } from './items.js';
import type { Artifact, ArtifactGroup, StandardGroup } from '../model.js';
import type { Manifest } from '../sources/manifest.js';

const ORDER: StandardGroup[] = [
  'actors',
  'requirements',
  'capabilities',
  'operations',
  'searchParameters',
  'logicalModels',
  'questionnaires',
  'resourceProfiles',
  'datatypeProfiles',
  'extensions',
  'valueSets',
  'codeSystems',
  'namingSystems',
  'conceptMaps',
  'examples',
  'other',
];

const BY_TYPE = new Map<string, StandardGroup>([
  ['ActorDefinition', 'actors'],
  ['Requirements', 'requirements'],
  ['CapabilityStatement', 'capabilities'],
  ['OperationDefinition', 'operations'],
  ['SearchParameter', 'searchParameters'],
  ['Questionnaire', 'questionnaires'],
  ['ValueSet', 'valueSets'],
  ['CodeSystem', 'codeSystems'],
  ['NamingSystem', 'namingSystems'],
  ['ConceptMap', 'conceptMaps'],
]);

const collator = new Intl.Collator('en', { numeric: true });

/** The author's groups, in the author's order; then the rest by kind, in the order of their titles. */
export function groupsOf(items: readonly Item[], manifest: Manifest | undefined): ArtifactGroup[] {
  const authored = new Map<string | undefined, ArtifactGroup>(
    manifest?.groups.map(({ id, name, description }) => [id, { heading: { name, description }, artifacts: [] }]),
  );
  const standard = new Map<StandardGroup, ArtifactGroup>(
    ORDER.map((kind) => [kind, { heading: { kind }, artifacts: [] }]),
  );
  const byTitle = items.toSorted((a, b) => collator.compare(a.artifact.title, b.artifact.title));
  for (const { artifact, entry } of byTitle) {
    if (!authored.has(entry.group)) standard.get(kindOf(artifact))?.artifacts.push(artifact);
  }
  for (const { artifact, entry } of byTitle.sort((a, b) => a.order - b.order)) {
    authored.get(entry.group)?.artifacts.push(artifact);
  }
  return [...authored.values(), ...standard.values()].filter(({ artifacts }) => artifacts.length > 0);
}

function kindOf({ resource, example }: Artifact): StandardGroup {
  if (example) return 'examples';
  if (resource.resourceType !== 'StructureDefinition') return BY_TYPE.get(resource.resourceType) ?? 'other';
  const { kind, type } = asJson(resource);
  if (kind === 'logical') return 'logicalModels';
  return type === 'Extension' ? 'extensions' : kind === 'resource' ? 'resourceProfiles' : 'datatypeProfiles';
}

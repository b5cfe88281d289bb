import type { Definitions } from '../../fhir/definitions.js';
import { memorySource } from '../../fhir/source.js';
import { bundledDefinitions } from '../../packages/bundled.js';
import { hashOf } from '../cache/memo.js';
import { trySnapshot, isStructure } from '../artifacts/snapshots.js';
import { readBinary } from './attachments.js';
import type { GuideSource } from './guide-source.js';
import { readResource, type ResourceFile, type SourceResource } from './resource-files.js';

/** R5's resources for describing requirements and tests, which guides of earlier releases may use too. */
const BORROWED_FROM_R5 = new Set(['ActorDefinition', 'Requirements', 'SubscriptionTopic', 'TestPlan']);

export function isBorrowedFromR5(resourceType: string | undefined, { model }: Definitions): boolean {
  return resourceType !== undefined && BORROWED_FROM_R5.has(resourceType) && !model.resource(resourceType);
}

/** Reads a guide's JSON and XML files. XML of a resource type that the guide itself defines needs that definition. */
export function readResources(guide: GuideSource, core: Definitions): SourceResource[] {
  const { resources, binaries = [], findings, layout } = guide;
  const isStructureFile = ({ resourceType }: ResourceFile): boolean => resourceType === 'StructureDefinition';
  const structures = new Map(
    resources.filter(isStructureFile).map((file) => [file, readResource(file, core, findings)]),
  );
  const types = [...structures.values()].filter(
    (read): read is SourceResource =>
      read?.resource.kind === 'resource' && read.resource.derivation === 'specialization',
  );
  const typesHash = hashOf(types.map(({ hash }) => hash));
  const extended = types.length > 0 ? withTypes(types, core) : core;
  const stated = resources.flatMap((file) => {
    if (structures.has(file)) return structures.get(file) ?? [];
    const definitions = isBorrowedFromR5(file.resourceType, core) ? bundledDefinitions('R5') : extended;
    // A plain folder may hold JSON and XML that were never meant to be FHIR.
    const isStray = layout === 'folder' && file.resourceType === undefined;
    const severity = file.isForeign ? ('information' as const) : ('warning' as const);
    const faults: typeof findings = [];
    const read = readResource(file, definitions, faults, typesHash);
    findings.push(...faults.map((fault) => (isStray ? { ...fault, severity } : fault)));
    return read ?? [];
  });
  return [...stated, ...binaries.flatMap((file) => readBinary(file, guide))];
}

function withTypes(types: SourceResource[], core: Definitions): Definitions {
  const structures = types.flatMap(({ resource }) => {
    const made = isStructure(resource) ? trySnapshot(resource, core) : undefined;
    return made === undefined || made instanceof Error ? [] : [made];
  });
  return core.with([memorySource({ name: 'resource types', origin: 'local' }, structures)]);
}

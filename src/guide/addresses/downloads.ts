// The names of the downloads, relative to a guide's folder. Pages link to them without making them.
import type { StructureDefinition } from '../../fhir/types.js';
import type { Artifact, Guide } from '../model.js';

export interface ProfileDownloads {
  csv: string;
  xlsx: string;
  /** Only a constraint has a Schematron. */
  sch?: string;
}

const GUIDE_FILES = {
  package: 'package.tgz',
  manifest: 'package.manifest.json',
  canonicals: 'canonicals.json',
  definitionsJson: 'definitions.json.zip',
  definitionsXml: 'definitions.xml.zip',
  definitionsTtl: 'definitions.ttl.zip',
  examplesJson: 'examples.json.zip',
  examplesXml: 'examples.xml.zip',
  examplesTtl: 'examples.ttl.zip',
  csvs: 'csvs.zip',
  excels: 'excels.zip',
  schematrons: 'schematrons.zip',
} as const;

/** The whole site, which is written after its pages. */
export const FULL_IG = 'full-ig.zip';

export type GuideDownloadKind = keyof typeof GUIDE_FILES;

export function resourceDownloads({ slug }: Pick<Artifact, 'slug'>): { json: string; xml: string; ttl: string } {
  return { json: `${slug}.json`, xml: `${slug}.xml`, ttl: `${slug}.ttl` };
}

/** Undefined unless the artifact is a StructureDefinition of the guide's own, with a snapshot. */
export function profileDownloads({ slug, resource, example }: Artifact): ProfileDownloads | undefined {
  if (resource.resourceType !== 'StructureDefinition' || example) return undefined;
  const { snapshot, derivation, kind } = resource as StructureDefinition;
  if (!snapshot?.element?.length) return undefined;
  const hasSchematron = derivation === 'constraint' && kind !== 'logical';
  return { csv: `${slug}.csv`, xlsx: `${slug}.xlsx`, ...(hasSchematron && { sch: `${slug}.sch` }) };
}

/** The downloads of the guide as a whole. A collection that would be empty is left out. */
export function guideDownloads({ artifacts }: Guide): { kind: GuideDownloadKind; file: string }[] {
  const hasExamples = artifacts.some(isValidExample);
  const hasProfiles = artifacts.some(profileDownloads);
  const exists: Partial<Record<GuideDownloadKind, boolean>> = {
    examplesJson: hasExamples,
    examplesXml: hasExamples,
    examplesTtl: hasExamples,
    csvs: hasProfiles,
    excels: hasProfiles,
    schematrons: artifacts.some((artifact) => profileDownloads(artifact)?.sch),
  };
  const kinds = Object.keys(GUIDE_FILES) as GuideDownloadKind[];
  return kinds.filter((kind) => exists[kind] ?? true).map((kind) => ({ kind, file: GUIDE_FILES[kind] }));
}

/** An example that is wrong on purpose stays out of collections, where nothing would say so. */
export function isValidExample({ example }: Pick<Artifact, 'example'>): boolean {
  return example !== undefined && !example.invalidOnPurpose;
}

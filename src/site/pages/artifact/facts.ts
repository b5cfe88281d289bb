import { profileDownloads, resourceDownloads } from '../../../guide/addresses/downloads.js';
import { findExtension } from '../../../fhir/element.js';
import { asJson, type Extension } from '../../../fhir/types.js';
import { linkTo } from '../../../guide/addresses/links.js';
import type { Artifact, Usage } from '../../../guide/model.js';
import type { Scope } from '../../../guide/addresses/site-map.js';
import { showsStructure } from '../../../guide/addresses/site-pages.js';
import { siteLabels, artifactLabels } from '../../../i18n/labels.js';
import { playgroundLink } from '../../../playground/links.js';

export type Tone = 'neutral' | 'accent' | 'success' | 'warning' | 'danger';

export interface Fact {
  label: string;
  text?: string;
  href?: string;
  isCode?: boolean;
  badges?: { label: string; tone: Tone }[];
}

export interface Download {
  title: string;
  file: string;
}

const STATUS_TONES = new Map<string, Tone>([
  ['active', 'success'],
  ['draft', 'warning'],
  ['retired', 'danger'],
]);

export function statusOf(status: string, language: string): { label: string; tone: Tone } {
  return {
    label: artifactLabels(language).statuses.get(status) ?? status,
    tone: STATUS_TONES.get(status) ?? 'neutral',
  };
}

/** A metadata field of a definition, such as `status`. Undefined for an example, where it means something else. */
export function metadataOf({ resource, example, url }: Artifact, field: string): string | undefined {
  const value = asJson(resource)[field];
  const isDefinition = !example && (url !== undefined || resource.resourceType === 'NamingSystem');
  return isDefinition && typeof value === 'string' ? value : undefined;
}

/** The facts shown under an artifact's official URL: its version, status, publisher and so on. */
export function factsOf(artifact: Artifact, { guide, project }: Scope): Fact[] {
  const { language } = guide.metadata;
  const t = artifactLabels(language);
  const [version, status, date, name, publisher, base] = [
    'version',
    'status',
    'date',
    'name',
    'publisher',
    'baseDefinition',
  ].map((field) => metadataOf(artifact, field));
  const { extension, experimental } = asJson(artifact.resource);
  const holder = {
    extension: Array.isArray(extension) && !artifact.example ? (extension as unknown as Extension[]) : [],
  };
  const standard = findExtension(holder, 'structuredefinition-standards-status')?.valueCode;
  const baseLink = base && linkTo(base, guide, project);
  const facts: Fact[] = [
    { label: siteLabels(language).version, text: version },
    {
      label: t.status,
      text: date && t.asOf(date.slice(0, 'yyyy-mm-dd'.length)),
      badges: status
        ? [statusOf(status, language), ...(experimental ? [{ label: t.experimental, tone: 'neutral' as const }] : [])]
        : undefined,
    },
    { label: t.computableName, text: name, isCode: true },
    { label: t.derivedFrom, text: baseLink ? baseLink.title : base, href: baseLink ? baseLink.href : undefined },
    { label: t.standardsStatus, text: standard && (t.standardsStatuses.get(standard) ?? standard) },
    { label: t.maturity, text: findExtension(holder, 'structuredefinition-fmm')?.valueInteger?.toString() },
    { label: t.publisher, text: publisher === guide.metadata.publisher ? undefined : publisher },
  ];
  return facts.filter(({ text, badges }) => text ?? badges);
}

export function playgroundHref(artifact: Artifact): string | undefined {
  if (artifact.example) return playgroundLink({ example: artifact.slug });
  const { url, resource } = artifact;
  return showsStructure(artifact) && url && asJson(resource).snapshot ? playgroundLink({ profile: url }) : undefined;
}

export function downloadsOf(artifact: Artifact): Download[] {
  const { json, xml, ttl } = resourceDownloads(artifact);
  const { csv, xlsx, sch } = (showsStructure(artifact) && profileDownloads(artifact)) || {};
  return Object.entries({ JSON: json, XML: xml, Turtle: ttl, CSV: csv, Excel: xlsx, Schematron: sch }).flatMap(
    ([title, file]) => (file ? [{ title, file }] : []),
  );
}

export function usagesByKind({ usedBy }: Artifact): Map<Usage['kind'], Usage[]> {
  const kinds = new Map<Usage['kind'], Usage[]>();
  for (const usage of usedBy) {
    if (!kinds.has(usage.kind)) kinds.set(usage.kind, []);
    kinds.get(usage.kind)?.push(usage);
  }
  return kinds;
}

import { findRelease, releaseOf, type FhirRelease } from '../../fhir/release.js';
import { bundledDefinitions } from '../../packages/bundled.js';
import type { Finding, Place } from '../model.js';
import { SourceError } from '../source-error.js';
import type { GuideSource } from './guide-source.js';
import { manifestOf } from './manifest.js';
import { readResource, type ResourceFile } from './resource-files.js';

/** The FHIR release of a version. Throws a SourceError that names the place if Igloo lacks it. */
export function releaseIn({ file, line }: Place, fhirVersion: string): FhirRelease {
  try {
    return releaseOf(fhirVersion);
  } catch (error) {
    throw new SourceError(`${line ? `${file}:${line}` : file}: ${(error as Error).message}`);
  }
}

/** Takes the guide's ImplementationGuide out of its resources: the file named, else the one nearest the top. */
export function takeManifest(
  files: ResourceFile[],
  findings: Finding[],
  named?: string,
): Pick<GuideSource, 'manifest' | 'manifestFile' | 'resources'> {
  const depth = ({ file }: ResourceFile): number => file.name.split('/').length;
  const candidates = files
    .filter(({ resourceType, role }) => resourceType === 'ImplementationGuide' && !role)
    .sort((a, b) => depth(a) - depth(b));
  const manifestFile = files.find(({ file }) => file.path === named) ?? candidates[0];
  if (!manifestFile) return { resources: files };
  const release = findRelease(manifestFile.fhirVersion ?? '') ?? 'R4';
  const faults: Finding[] = [];
  const read = readResource(manifestFile, bundledDefinitions(release), faults);
  // Sniffing can mistake a Bundle for the ImplementationGuide that it holds.
  if (read && read.resource.resourceType !== 'ImplementationGuide') return { resources: files };
  findings.push(...faults);
  const resources = files.filter((file) => file !== manifestFile);
  if (!read) return { resources };
  const source = { name: manifestFile.file.name, text: read.document?.text ?? '' };
  return { resources, manifestFile, manifest: manifestOf(read.resource, source) };
}

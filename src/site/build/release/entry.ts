import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { objectOf, textOf } from '../../../fhir/loose-json.js';
import type { JsonObject } from '../../../fhir/types.js';
import { decodeText } from '../../../formats/decode.js';
import type { Guide, GuideMetadata } from '../../../guide/model.js';
import { SourceError } from '../../../guide/source-error.js';
import { CONTINUOUS_BUILD, type ListEntry } from '../../pages/history/package-list.js';

/** The file in which a guide tells HL7's publication process how to describe a release. */
const REQUEST = 'publication-request.json';

/** The standards statuses that are also statuses of a publication. */
const PUBLICATION_STATUSES = ['trial-use', 'normative', 'informative'];

export function previewEntry({ metadata }: Guide, path: string): ListEntry {
  const desc = 'Continuous Integration Build (latest in version control)';
  return {
    version: CONTINUOUS_BUILD,
    desc,
    path,
    status: 'ci-build',
    fhirversion: metadata.fhirVersion,
    current: true,
  };
}

/** A release's entry in package-list.json. Its date is the one that the guide states, or else today's. */
export function releaseEntry({ metadata, implementationGuide }: Guide, path: string, source: string): ListEntry {
  const { version, releaseLabel, fhirVersion, title } = metadata;
  const request = readRequest(join(source, REQUEST), version);
  const stated = /^\d{4}-\d\d-\d\d/.exec(String(implementationGuide.date))?.[0];
  return {
    version,
    date: stated ?? new Date().toISOString().slice(0, 'YYYY-MM-DD'.length),
    desc: textOf(request.desc) ?? `${title} ${version}`,
    path,
    status: textOf(request.status) ?? publicationStatus(metadata),
    sequence: textOf(request.sequence) ?? (releaseLabel === 'ci-build' ? undefined : releaseLabel) ?? 'Releases',
    fhirversion: fhirVersion,
  };
}

function publicationStatus({ version, status, standardsStatus = '' }: GuideMetadata): string {
  if (/-ballot/i.test(version)) return 'ballot';
  if (status === 'draft') return 'draft';
  return PUBLICATION_STATUSES.includes(standardsStatus) ? standardsStatus : 'release';
}

/** Empty unless there is a request for this very version: guides keep the file of their last release. */
function readRequest(file: string, version: string): JsonObject {
  if (!existsSync(file)) return {};
  try {
    const request = objectOf(JSON.parse(decodeText(readFileSync(file)).text));
    return request.version === version ? request : {};
  } catch (error) {
    throw new SourceError(`${file} cannot be read, so nothing was released: ${(error as Error).message}`);
  }
}

// package-list.json, in which HL7 records the publications of a guide.
import { compareVersions } from '../../../fhir/canonical.js';
import { folderOf } from '../../../playground/releases.js';

/** The `version` of the entry for work in progress. */
export const CONTINUOUS_BUILD = 'current';

/** Fields that are not named here, such as those that the IG Publisher or an author added, are kept as they are. */
export interface PackageList {
  'package-id': string;
  title?: string;
  canonical?: string;
  introduction?: string;
  list: ListEntry[];
}

export interface ListEntry {
  version: string;
  /** The address of its pages. */
  path?: string;
  date?: string;
  desc?: string;
  status?: string;
  sequence?: string;
  fhirversion?: string;
  /** The page of changes, relative to `path`. */
  changes?: string;
  /** True for the latest release, and always for the continuous build. */
  current?: boolean;
}

/** The folder of the site that holds an entry's pages, if the site has them. */
export function entryFolder({ version, path }: ListEntry): string | undefined {
  return folderOf(version, path);
}

/** Newest first, without the continuous build. */
export function releasesIn({ list }: Pick<PackageList, 'list'>): ListEntry[] {
  return list
    .filter(({ version }) => version !== CONTINUOUS_BUILD)
    .sort((a, b) => compareVersions(b.version, a.version));
}

export function latestIn(list: Pick<PackageList, 'list'>): ListEntry | undefined {
  return releasesIn(list).find(({ current }) => current);
}

/** The latest is the highest version. As in HL7's publications, a ballot or another pre-release never displaces a full one. */
export function withEntry(packageList: PackageList, added: ListEntry): PackageList {
  const list = [added, ...packageList.list.filter(({ version }) => version !== added.version)];
  const candidates = releasesIn({ list }).filter((entry) => entry === added || entry.current);
  const latest = candidates.find(({ version }) => !/^[^+]*-/.test(version)) ?? candidates[0];
  const releases = releasesIn({ list }).map((entry) => ({ ...entry, current: entry === latest || undefined }));
  return { ...packageList, list: [...list.filter(({ version }) => version === CONTINUOUS_BUILD), ...releases] };
}

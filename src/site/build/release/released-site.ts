// What a folder of releases holds before another is added, and whether that one may be.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { objectOf, objectsOf, textOf, textsOf } from '../../../fhir/loose-json.js';
import type { JsonObject } from '../../../fhir/types.js';
import { decodeText } from '../../../formats/decode.js';
import type { GuideMetadata } from '../../../guide/model.js';
import { PREVIEW_FOLDER, RELEASE_LIST } from '../../../playground/releases.js';
import { CONTINUOUS_BUILD, entryFolder, latestIn, type PackageList } from '../../pages/history/package-list.js';
import { contains, filesIn } from '../output/folders.js';
import { OutputError, RELEASES_MARKER, SITE_MARKER } from '../output/publish.js';

export const HISTORY_PAGE = 'history.html';
export const RECORD_VERSION = 1;

/** What a host or a repository may have put in a site's folder before its first release. */
const HOST_FILE = /^(\.|(CNAME|README|LICEN[CS]E|robots|favicon|_headers|_redirects)(\.\w+)?$)/i;
const FOLDER_NAME = /^[a-z\d]([\w.+-]*[a-z\d])?$/i;

/** The contents of the marker file. */
export interface SiteRecord {
  version: typeof RECORD_VERSION;
  /** The folder that was being added. It is left here only by a release that was killed half-way. */
  pending?: string;
  /** The files outside the versions' folders that are Igloo's to replace. */
  rootFiles: string[];
}

export interface ReleasedSite extends Omit<SiteRecord, 'version'> {
  folder: string;
  packageList?: PackageList;
}

/** Throws OutputError if the folder holds something other than a guide's site. It may be new or empty. */
export function readReleasedSite(folder: string): ReleasedSite {
  const packageList = readPackageList(join(folder, RELEASE_LIST));
  const record = readJson(join(folder, RELEASES_MARKER));
  if (!record) return { folder, packageList, rootFiles: adoptedFiles(folder, packageList) };
  if (record.version !== RECORD_VERSION) {
    throw new OutputError(
      `${join(folder, RELEASES_MARKER)} is not in version ${RECORD_VERSION} of its format, which this Igloo reads. Upgrade Igloo.`,
    );
  }
  const rootFiles = textsOf(record.rootFiles).filter((file) => contains(folder, join(folder, file)));
  const pending = FOLDER_NAME.exec(textOf(record.pending) ?? '')?.[0];
  return { folder, packageList, rootFiles, pending };
}

/** The files that may be replaced in a site that `igloo build` or the IG Publisher's release process made. */
function adoptedFiles(folder: string, packageList: PackageList | undefined): string[] {
  if (packageList) {
    const latest = latestIn(packageList);
    const copied = join(folder, (latest && entryFolder(latest)) ?? RELEASE_LIST);
    return [HISTORY_PAGE, RELEASE_LIST, ...(latest && existsSync(copied) ? filesIn(copied) : [])];
  }
  if (!existsSync(folder)) return [];
  if (existsSync(join(folder, SITE_MARKER)))
    return [SITE_MARKER, ...filesIn(folder).filter((file) => !HOST_FILE.test(file))];
  const foreign = readdirSync(folder).find((name) => !HOST_FILE.test(name));
  if (foreign === undefined) return [];
  throw new OutputError(
    `${folder} has ${foreign} but no ${RELEASE_LIST}, so it is not a guide's site and was left as it is. Choose a new or empty folder.`,
  );
}

function readPackageList(file: string): PackageList | undefined {
  const json = readJson(file);
  if (!json) return undefined;
  const entries = objectsOf(json.list);
  const isWellFormed = ({ version, path }: JsonObject): boolean =>
    typeof version === 'string' && typeof path === 'string';
  if (
    !textOf(json['package-id']) ||
    !Array.isArray(json.list) ||
    entries.filter(isWellFormed).length < json.list.length
  )
    throw new OutputError(
      `${file} must have a \`package-id\`, and a \`list\` whose entries each have a \`version\` and a \`path\`.`,
    );
  return json as unknown as PackageList;
}

function readJson(file: string): JsonObject | undefined {
  if (!existsSync(file)) return undefined;
  try {
    return objectOf(JSON.parse(decodeText(readFileSync(file)).text));
  } catch (error) {
    throw new OutputError(`${file} cannot be read, so nothing was released: ${(error as Error).message}`);
  }
}

/** Returns the folder for the guide's version, or for its preview. Throws OutputError if the site cannot take it. */
export function folderFor(site: ReleasedSite, { packageId, version }: GuideMetadata, isPreview: boolean): string {
  const { folder, packageList, pending } = site;
  if (packageList && packageList['package-id'] !== packageId)
    throw new OutputError(`${folder} has the releases of ${packageList['package-id']}, not of ${packageId}.`);
  const entries = packageList?.list ?? [];
  const name = isPreview ? PREVIEW_FOLDER : version;
  if (!isPreview) {
    if (!FOLDER_NAME.test(version) || [PREVIEW_FOLDER, CONTINUOUS_BUILD].includes(version.toLowerCase()))
      throw new OutputError(
        `The version ${JSON.stringify(version)} cannot name a release. Give the guide one such as 1.0.0.`,
      );
    // Some file systems take names that differ only in case for one name.
    if (entries.some((entry) => entry.version.toLowerCase() === version.toLowerCase()))
      throw new OutputError(
        `Version ${version} is already released in ${folder}, and a release never changes. Give the guide a new version.`,
      );
  }
  const isOurs = pending === name || (isPreview && entries.some((entry) => entryFolder(entry) === name));
  if (!isOurs && existsSync(join(folder, name)))
    throw new OutputError(
      `${join(folder, name)} is in the way: ${RELEASE_LIST} does not list it as this version. Move it away.`,
    );
  return name;
}

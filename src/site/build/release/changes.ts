import { join } from 'node:path';
import { compareVersions } from '../../../fhir/canonical.js';
import { loadProject, type LoadOptions } from '../../../guide/load.js';
import type { Guide } from '../../../guide/model.js';
import { SourceError } from '../../../guide/source-error.js';
import { addChanges } from '../../pages/changes/add-changes.js';
import { entryFolder, releasesIn } from '../../pages/history/package-list.js';
import type { ReleasedSite } from './released-site.js';

/**
 * Compares the guide with the release before it, as that release's package has it. A preview may still bear the version
 * of the release that it follows. Returns a note for the user if that package cannot be read.
 */
export async function compareWithPrevious(
  guide: Guide,
  { folder, packageList }: ReleasedSite,
  { dependencies, onPhase }: LoadOptions,
): Promise<string[]> {
  const previous = releasesIn(packageList ?? { list: [] }).find(
    ({ version }) => compareVersions(version, guide.metadata.version) <= 0,
  );
  if (!previous) return [];
  onPhase?.(`Comparing with ${previous.version}`);
  try {
    const archive = join(folder, entryFolder(previous) ?? previous.version, 'package.tgz');
    const [earlier] = (await loadProject(archive, { dependencies })).guides;
    if (earlier) addChanges(guide, earlier);
    return [];
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return [`There is no Changes page, because version ${previous.version} cannot be read: ${error.message}`];
  }
}

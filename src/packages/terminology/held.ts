// Loads releases and locks as definition sources.
import { readFileSync } from 'node:fs';
import type { DefinitionSource, SourceFault } from '../../fhir/source.js';
import { LockError, readLock, type Lock } from '../../terminology/recorded/lock.js';
import { heldSource } from '../../terminology/sources.js';
import { isLock } from './detect.js';
import { openReleases, type IndexingListener } from './releases.js';

export async function loadHeld(
  paths: readonly string[],
  onProgress?: IndexingListener,
): Promise<{ sources: DefinitionSource[]; faults: SourceFault[] }> {
  const { systems, faults } = await openReleases(
    paths.filter((path) => !isLock(path)),
    onProgress,
  );
  const sources = systems.length > 0 ? [heldSource('releases', { releases: systems })] : [];
  for (const path of paths.filter(isLock)) {
    const lock = readLockFile(path);
    if ('message' in lock) faults.push(lock);
    else sources.push(heldSource(path, { answers: lock }));
  }
  return { sources, faults };
}

export function readLockFile(file: string): Lock | SourceFault {
  try {
    return readLock(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    if (error instanceof LockError) return { file, line: error.line, message: error.message };
    if (error instanceof Error && 'syscall' in error) return { file, message: error.message };
    throw error;
  }
}

import { Definitions, type Located } from '../../../fhir/definitions.js';
import { type DefinitionEntry, type DefinitionSource, identityOf } from '../../../fhir/source.js';
import type { Resource } from '../../../fhir/types.js';

/**
 * Runs tasks in turn on definitions that note what is read, and gives for each task what it was the first to need.
 * Measuring this keeps the browser's downloads small without a list that must follow the validator's every change.
 */
export function firstUses<Task>(
  definitions: Definitions,
  tasks: readonly Task[],
  prepare: (definitions: Definitions) => (task: Task) => void,
): Located[][] {
  const seen = new Map<DefinitionEntry, Resource>();
  let fresh: Located[] = [];
  const watch = (source: DefinitionSource): DefinitionSource => ({
    ...identityOf(source),
    entries: source.entries,
    read(entry) {
      const known = seen.get(entry);
      if (known) return known;
      const resource = source.read(entry);
      // What is made from a type's history is remembered by that object, and would hide the reads that it took.
      const given = entry.resourceType === 'TypeHistory' ? { ...resource } : resource;
      fresh.push({ entry, source });
      seen.set(entry, given);
      return given;
    },
  });
  const run = prepare(new Definitions(definitions.release, definitions.sources.map(watch), definitions));
  return tasks.map((task) => {
    run(task);
    const used = fresh;
    fresh = [];
    return used;
  });
}

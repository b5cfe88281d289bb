// Lays what the reader has written or dropped over the guide's definitions.
import { Definitions } from '../../../fhir/definitions.js';
import { isSamePackage, packageLabel } from '../../../fhir/package-name.js';
import { memorySource, type DefinitionSource } from '../../../fhir/source.js';
import { asJson, type Resource } from '../../../fhir/types.js';
import type { Format } from '../../../formats/document.js';
import type { Issue } from '../../../issues/issue.js';
import { withTypeSnapshots } from '../../../packages/loose-definitions.js';
import { isBundled } from '../../../packages/package.js';
import type { Additions } from '../protocol.js';
import type { SiteGuide } from '../site-definitions.js';
import { readAddedFiles, type AddedFile } from './added-files.js';
import { compileText, type OwnProfile } from './own-text.js';

export interface AdditionsResult {
  /** Undefined while the text is empty. */
  format?: Format | 'fsh';
  /** About the text, with ranges into it. */
  issues: Issue[];
  profiles: OwnProfile[];
  files: AddedFile[];
}

export interface AddedDefinitions {
  definitions: Definitions;
  result: AdditionsResult;
  /** The reader's text has errors, which may have cost rules. */
  lacksRules: boolean;
}

export async function addDefinitions(guide: SiteGuide, additions: Additions): Promise<AddedDefinitions> {
  const read = await readAddedFiles(additions.files, guide.definitions);
  const sources = read.flatMap(({ source }) => source ?? []);
  const withFiles = sources.length > 0 ? withSources(guide.definitions, sources) : guide.definitions;
  const files = read.map(({ summary }) => summary);
  if (!additions.text.trim())
    return { definitions: withFiles, result: { issues: [], profiles: [], files }, lacksRules: false };
  const { definitions, lacksRules, ...compiled } = await compileText(additions.text, {
    definitions: withFiles,
    loadNames: guide.loadNames,
    add: (resources) => withOwnResources(withFiles, resources),
  });
  return { definitions, result: { ...compiled, files }, lacksRules };
}

/** A package that is added is no longer missing, and its own dependencies may be. */
function withSources(base: Definitions, added: DefinitionSource[]): Definitions {
  const sources = [...added.map((source) => withTypeSnapshots(source, () => definitions)), ...base.sources];
  const isAmong = (among: DefinitionSource[], wanted: string): boolean =>
    among.some(({ packageId, name }) => isSamePackage(packageId ?? name, wanted));
  const missing = [
    ...base.missingDependencies.filter((label) => !isAmong(added, label.replace(/#.*/, ''))),
    ...added
      .flatMap(({ dependencies = [] }) => dependencies)
      .filter(({ packageId }) => !isBundled(packageId) && !isAmong(sources, packageId))
      .map(packageLabel),
  ];
  const definitions: Definitions = new Definitions(base.release, sources, {
    missingDependencies: [...new Set(missing)],
  });
  return definitions;
}

/** What the reader writes takes the place of any definition with the same URL, whatever their versions. */
function withOwnResources(base: Definitions, resources: Resource[]): Definitions {
  const urls = new Set(resources.flatMap((resource) => asJson(resource).url ?? []));
  const others = base.sources.map((source) => {
    const entries = source.entries.filter(({ url }) => url === undefined || !urls.has(url));
    return entries.length < source.entries.length ? { ...source, entries } : source;
  });
  const own = memorySource({ name: 'your definitions', origin: 'local' }, resources);
  return withSources(new Definitions(base.release, others, base), [own]);
}

import { choiceValue } from '../../fhir/element.js';
import { objectOf, objectsOf, textOf, textsOf } from '../../fhir/loose-json.js';
import { packageNamed } from '../../fhir/package-name.js';
import type { JsonObject, JsonValue } from '../../fhir/types.js';
import type { Request } from '../../packages/dependencies.js';
import type { MenuItem } from '../model.js';
import type { SourceText } from './files.js';

/** What a guide says about itself, whether in an ImplementationGuide of any release or in SUSHI's configuration. */
export interface Manifest {
  source: SourceText;
  /** The author's ImplementationGuide, or those of its top-level fields that a configuration gives. */
  resource: JsonObject;
  canonical?: string;
  dependencies: DeclaredDependency[];
  /** By `Type/id`; in SUSHI's configuration also by name, id or URL. */
  entries: Map<string, ManifestEntry>;
  groups: { id: string; name: string; description?: string }[];
  /** Empty if the author lists none. */
  pages: PageEntry[];
  parameters: Map<string, string[]>;
  menu: MenuItem[];
  /** Settings that only SUSHI reads. */
  fshOptions?: JsonObject;
}

export interface DeclaredDependency extends Request {
  /** Its name in Liquid's `site.data.fhir`. */
  alias?: string;
  uri?: string;
}

export interface ManifestEntry {
  name?: string;
  description?: string;
  isExample?: boolean;
  profiles?: string[];
  group?: string;
  omit?: boolean;
  /** The media type of a Binary that is given as a file of that type. */
  format?: string;
}

export interface PageEntry {
  /** The file's name without its extension. */
  name: string;
  /** Whether to take the Markdown file, if there is also an XHTML file of that name. */
  isMarkdown?: boolean;
  title?: string;
  depth: number;
}

export function manifestOf(resource: JsonObject, source: SourceText): Manifest {
  const definition = objectOf(resource.definition);
  // STU3 lists resources within their groups, which it calls packages.
  const packages = objectsOf(resource.package).map((group, index): JsonObject => ({ id: `${index}`, ...group }));
  const listed = [
    ...objectsOf(definition.resource),
    ...packages.flatMap((group) => objectsOf(group.resource).map((entry) => ({ ...entry, groupingId: group.id }))),
  ];
  // STU3 requires one package, so a single package does not mean that the author grouped the resources.
  const groups = [...objectsOf(definition.grouping), ...(packages.length > 1 ? packages : [])];
  return {
    source,
    resource,
    canonical: canonicalOf(textOf(resource.url)),
    dependencies: [...objectsOf(resource.dependsOn), ...objectsOf(resource.dependency)].flatMap(dependencyOf),
    entries: new Map(listed.map((entry) => [referenceOf(entry), entryOf(entry)])),
    groups: groups.map(({ id, name, description }) => groupOf(textOf(id) ?? '', name, description)),
    pages: objectsOf(definition.page ?? resource.page).flatMap((page) => pagesOf(page, 0)),
    parameters: parametersOf(definition),
    menu: [],
  };
}

export function groupOf(id: string, name: unknown, description: unknown): Manifest['groups'][number] {
  return { id, name: textOf(name) ?? id, description: textOf(description) };
}

export function dependencyOf({ id, packageId, uri, version }: JsonObject): DeclaredDependency[] {
  const canonical = canonicalOf(textOf(uri));
  const name = textOf(packageId) ?? textOf(uri)?.split('/ImplementationGuide/').at(-1);
  if (name === undefined) return [];
  return [{ ...packageNamed(name), version: textOf(version), canonical, alias: textOf(id), uri: textOf(uri) }];
}

export function entryOf(entry: JsonObject): ManifestEntry {
  const profiles = textsOf([entry.exampleCanonical, entry.profile, objectOf(entry.exampleFor).reference].flat());
  const stated = entry.exampleBoolean ?? entry.isExample ?? entry.example;
  return {
    name: textOf(entry.name),
    description: textOf(entry.description),
    isExample: stated === undefined ? profiles.length > 0 || undefined : String(stated) === 'true',
    profiles,
    group: textOf(entry.groupingId),
    format: textOf(objectsOf(entry.extension).find(({ url }) => textOf(url)?.endsWith('-resource-format'))?.valueCode),
  };
}

export function withoutExtension(file: string): string {
  return file.replace(/\.(mdx?|x?html|xml)$/i, '');
}

export function canonicalOf(url: string | undefined): string | undefined {
  return url?.replace(/\/ImplementationGuide\/[^/]*$/, '').replace(/\/$/, '');
}

function referenceOf({ reference, sourceReference, sourceUri }: JsonObject): string {
  return textOf(objectOf(reference ?? sourceReference).reference) ?? textOf(sourceUri) ?? '';
}

function pagesOf(page: JsonObject, depth: number): PageEntry[] {
  const file = textOf(page.nameUrl ?? objectOf(page.nameReference).reference ?? page.name ?? page.source) ?? '';
  const name = withoutExtension(file);
  const below = objectsOf(page.page);
  // The root is the table of contents, or else a home page, whose children are top-level pages too.
  const isRoot = depth === 0 && (name === 'toc' || name === 'index');
  const children = below.flatMap((child) => pagesOf(child, isRoot ? 0 : depth + 1));
  return [{ name, isMarkdown: page.generation === 'markdown', title: textOf(page.title), depth }, ...children];
}

/** R4 has a closed list of codes, so guides give most parameters in extensions. */
function parametersOf(definition: JsonObject): Map<string, string[]> {
  const extended = objectsOf(definition.extension)
    .filter(({ url }) => textOf(url)?.endsWith('/ig-parameter'))
    .map(({ extension }) => {
      const part = (name: string): JsonValue | undefined =>
        choiceValue(objectsOf(extension).find(({ url }) => url === name) ?? {}, 'value')?.value;
      return { code: part('code'), value: part('value') };
    });
  const parameters = new Map<string, string[]>();
  for (const { code, value } of [...objectsOf(definition.parameter), ...extended]) {
    const name = textOf(code) ?? textOf(objectOf(code).code) ?? '';
    parameters.set(name, [...(parameters.get(name) ?? []), ...textsOf(value)]);
  }
  return parameters;
}

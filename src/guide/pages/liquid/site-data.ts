import { parse as parseCsv } from 'csv-parse/sync';
import { objectsOf, textOf } from '../../../fhir/loose-json.js';
import { RELEASES } from '../../../fhir/release.js';
import { asJson } from '../../../fhir/types.js';
import { linkTo } from '../../links.js';
import { hashOf, Memo } from '../../memo.js';
import { titleFrom } from '../../metadata.js';
import type { Artifact, Finding } from '../../model.js';
import { finding } from '../../rules.js';
import type { Scope } from '../../site-map.js';
import { readText, type SourceText } from '../../sources/files.js';
import type { GuideSource } from '../../sources/guide-source.js';
import type { PageEntry } from '../../sources/manifest.js';
import { readYaml } from '../../sources/yaml.js';

const dataFiles = new Memo<{ value: unknown; findings: Finding[] }>();

/** Liquid's `site.data`: the author's data files, and what the IG Publisher generates about the guide. */
export class SiteData {
  private readonly makers: Map<string, () => unknown>;
  private readonly values = new Map<string, unknown>();
  private readonly hashes = new Map<string, string>();

  constructor(source: GuideSource, scope: Scope, pages: readonly PageEntry[]) {
    const { guide } = scope;
    const parameter = (code: string): string | undefined => source.manifest?.parameters.get(code)?.[0];
    const byKey = (
      key: (artifact: Artifact) => string,
      value: (artifact: Artifact) => unknown,
      type?: string,
    ): object => {
      const chosen = guide.artifacts.filter(({ resource }) => !type || resource.resourceType === type);
      return Object.fromEntries(
        chosen.sort((a, b) => (key(a) < key(b) ? -1 : 1)).map((each) => [key(each), value(each)]),
      );
    };
    this.makers = new Map<string, () => unknown>([
      ...[...readDataFiles(source)].map(([key, value]): [string, () => unknown] => [key, () => value]),
      ['fhir', () => fhirData(source, scope)],
      ['ig', () => guideData(source, scope)],
      ['info', () => ({ releaselabel: parameter('releaselabel'), copyrightyear: parameter('copyrightyear') })],
      ['resources', () => byKey(({ resource }) => `${resource.resourceType}/${resource.id}`, resourceData)],
      [
        'structuredefinitions',
        () =>
          byKey(
            ({ resource }) => resource.id ?? '',
            (each) => structureData(each, scope),
            'StructureDefinition',
          ),
      ],
      [
        'artifacts',
        () =>
          byKey(
            ({ slug }) => `${slug}.html`,
            ({ resource, example }) => ({ type: resource.resourceType, example: !!example }),
          ),
      ],
      ['pages', () => pagesData(pages, scope)],
    ]);
  }

  /** The data as an object that tells which of its keys are read. */
  watched(onRead: (key: string) => void): object {
    const read = (key: string | symbol): unknown =>
      typeof key === 'string' ? (onRead(key), this.get(key)) : undefined;
    return new Proxy(Object.fromEntries([...this.makers.keys()].map((key) => [key, undefined])), {
      get: (_, key) => read(key),
      getOwnPropertyDescriptor: (target, key) => (read(key), Reflect.getOwnPropertyDescriptor(target, key)),
    });
  }

  hashOf(key: string): string {
    const hash = this.hashes.get(key) ?? hashOf([JSON.stringify(this.get(key)) ?? '']);
    this.hashes.set(key, hash);
    return hash;
  }

  private get(key: string): unknown {
    if (!this.values.has(key)) this.values.set(key, this.makers.get(key)?.());
    return this.values.get(key);
  }
}

/** A folder is a key too. */
function readDataFiles({ content, findings }: GuideSource): Map<string, unknown> {
  const root: Record<string, unknown> = Object.create(null);
  for (const file of (content?.data ?? []).filter(({ name }) => /\.(ya?ml|json|csv|tsv)$/i.test(name))) {
    const text = readText(file, findings);
    const read = dataFiles.get(file.path, [text.name, text.text], () => {
      const faults: Finding[] = [];
      return { value: parseData(text, faults), findings: faults };
    });
    findings.push(...read.findings);
    const steps = file.within
      .replace(/\.\w+$/, '')
      .replaceAll(' ', '_')
      .split('/');
    const name = steps.pop() ?? '';
    const folder = steps.reduce((at, step) => (at[step] = Object.assign(Object.create(null), at[step])), root);
    folder[name] = read.value;
  }
  return new Map(Object.entries(root));
}

function parseData(source: SourceText, findings: Finding[]): unknown {
  if (!/\.[ct]sv$/i.test(source.name)) return readYaml(source, findings);
  try {
    const [names = [], ...rows] = parseCsv(source.text, {
      ...dialectOf(source.text),
      trim: true,
      skip_records_with_empty_values: true,
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
    });
    // To Jekyll an empty cell is nil, which is false, while an empty string is true.
    return rows.map((row) => Object.fromEntries(names.map((name, column) => [name, row[column] || null])));
  } catch (error) {
    const { message, lines } = error as Error & { lines?: number };
    findings.push(
      finding('source-unreadable', { file: source.name, line: lines }, `The table cannot be read: ${message}.`),
    );
    return undefined;
  }
}

/** Spreadsheets in many countries separate with semicolons, and may say so in a first line. */
function dialectOf(text: string): { delimiter: string; from_line: number } {
  const [header = ''] = text.trimStart().split('\n', 1);
  const stated = /^sep=(.)$/.exec(header)?.[1];
  const delimiter = stated ?? [',', '\t', ';'].find((mark) => header.replace(/"[^"]*"/g, '').includes(mark)) ?? ',';
  return { delimiter, from_line: stated ? 2 : 1 };
}

/** With every parameter, of which an R4 resource can hold only some. */
function guideData({ manifest }: GuideSource, { guide: { implementationGuide } }: Scope): object {
  const parameter = [...(manifest?.parameters ?? [])].flatMap(([code, values]) =>
    values.map((value) => ({ code, value })),
  );
  return { ...implementationGuide, definition: { ...implementationGuide.definition, parameter } };
}

function fhirData({ manifest }: GuideSource, { guide }: Scope): object {
  const { metadata, definitions, implementationGuide } = guide;
  const published = (manifest?.dependencies ?? []).flatMap(({ alias, packageId, canonical }) => {
    const webUrl = definitions.sources.find(({ name }) => name === packageId)?.webUrl?.replace(/\/$/, '') ?? canonical;
    return [alias, packageId.replace(/[.-]/g, '_')].flatMap((key) => (key && webUrl ? [[key, webUrl]] : []));
  });
  return {
    ...Object.fromEntries(published),
    ver: Object.fromEntries(published),
    path: RELEASES[definitions.release].specification,
    canonical: metadata.canonical,
    igId: implementationGuide.id,
    igName: metadata.name,
    igTitle: metadata.title,
    igVer: metadata.version,
    packageId: metadata.packageId,
    version: metadata.fhirVersion,
    versionFull: metadata.fhirVersion,
    genDate: metadata.date,
    genDay: metadata.date,
    ig: { ...implementationGuide, definition: undefined, fhirVersion: metadata.fhirVersion },
  };
}

function resourceData({ resource, slug, title, description, url, source }: Artifact): object {
  const { name, version, status, date, publisher, copyright, experimental, purpose } = asJson(resource);
  const facts = { version, status, date, publisher, copyright, experimental, purpose };
  return { ...facts, path: `${slug}.html`, source: source.file, url, name: name ?? title, title, description };
}

function structureData(artifact: Artifact, { guide, project }: Scope): object {
  const { kind, type, baseDefinition, abstract, derivation, context } = asJson(
    guide.definitions.normalise(artifact.resource),
  );
  const base = textOf(baseDefinition) ?? '';
  return {
    ...resourceData(artifact),
    kind,
    type,
    abstract,
    derivation,
    base,
    basename: guide.definitions.find(base)?.entry.name,
    basepath: linkTo(base, guide, project)?.href,
    contexts: objectsOf(context),
  };
}

function pagesData(pages: readonly PageEntry[], { guide }: Scope): object {
  const examples = new Map<string | undefined, object[]>();
  for (const { slug, title, example } of guide.artifacts) {
    for (const url of example?.profiles ?? [])
      examples.set(url, [...(examples.get(url) ?? []), { url: `${slug}.html`, title }]);
  }
  const all = [
    ...pages.map(({ name, title = titleFrom(name) }) => ({ file: `${name}.html`, title })),
    ...guide.artifacts.map(({ slug, title, url }) => ({ file: `${slug}.html`, title, examples: examples.get(url) })),
  ];
  return Object.fromEntries(
    all.map(({ file, ...page }, index) => [
      file,
      { ...page, previous: all[index - 1]?.file, next: all[index + 1]?.file },
    ]),
  );
}

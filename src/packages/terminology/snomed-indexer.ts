// Turns the snapshot files of a SNOMED CT edition, and of any extensions, into one index.
import { namespaceOf, type LinkName, type SnomedFacts } from '../../terminology/snomed/graph.js';
import { PackageError } from '../package.js';
import { IndexWriter } from './index-file.js';
import type { ByteCounter, ReleaseFile } from './release-files.js';
import { ACTIVE, EFFECTIVE_TIME, ID, MODULE, readSnapshot } from './rf2.js';
import { asNumber, indexDescriptions } from './snomed-descriptions.js';

const IS_A = '116680003';
const INFERRED = '900000000000011006';
const CORE_MODULE = '900000000000207008';
/** The core, the model components and the map to ICD-10. */
const INTERNATIONAL_MODULES = [CORE_MODULE, '900000000000012004', '449080006'];

/** File names follow the Release File Specification, section 3.3.2. The first pattern that fits decides. */
const KINDS = {
  concepts: /^[xz]?sct2_Concept_/,
  descriptions: /^[xz]?sct2_Description_/,
  relationships: /^[xz]?sct2_Relationship_/,
  concreteValues: /^[xz]?sct2_RelationshipConcreteValues_/,
  languages: /^[xz]?der2_cRefset_\w*Language/,
  modules: /^[xz]?der2_ssRefset_\w*ModuleDependency/,
  referenceSets: /^[xz]?der2_[a-z]*Refset_/,
};

type Files = Record<keyof typeof KINDS, ReleaseFile[]>;

export function isSnomedSnapshot({ name }: ReleaseFile): boolean {
  return /Snapshot.*\.txt$/.test(name) && Object.values(KINDS).some((pattern) => pattern.test(name));
}

export async function indexSnomed(all: readonly ReleaseFile[], count: ByteCounter): Promise<Buffer> {
  const kindOf = ({ name }: ReleaseFile): string | undefined =>
    Object.entries(KINDS).find(([, kind]) => kind.test(name))?.[0];
  const files = Object.fromEntries(
    Object.keys(KINDS).map((kind) => [kind, all.filter((file) => kindOf(file) === kind)]),
  ) as Files;
  for (const kind of ['concepts', 'descriptions', 'relationships'] as const) {
    if (files[kind].length === 0)
      throw new PackageError(`The SNOMED CT release has no snapshot of its ${kind}. Supply a whole edition.`);
  }
  const writer = new IndexWriter();
  const { positions, moduleDates } = await indexConcepts(files.concepts, writer, count);
  const lacksEdition = await indexRelationships(files, positions, writer, count);
  await indexReferenceSets(files.referenceSets, positions, writer, count);
  await indexDescriptions(files, positions, writer, count);
  const namespaces = [...new Set([...positions.keys()].map(namespaceOf))].filter((one) => one !== undefined);
  const facts: SnomedFacts = { ...(await editionOf(files, moduleDates, count)), namespaces, lacksEdition };
  return writer.finish(facts);
}

async function indexConcepts(
  files: ReleaseFile[],
  writer: IndexWriter,
  count: ByteCounter,
): Promise<{ positions: Map<string, number>; moduleDates: Map<string, string> }> {
  const isActive = new Map<bigint, boolean>();
  const moduleDates = new Map<string, string>();
  await readSnapshot(files, ['definitionStatusId'], count, (row) => {
    isActive.set(asNumber(row[ID]), row[ACTIVE] === '1');
    if (row[EFFECTIVE_TIME] >= (moduleDates.get(row[MODULE]) ?? '')) moduleDates.set(row[MODULE], row[EFFECTIVE_TIME]);
  });
  if (isActive.size === 0) throw new PackageError('The SNOMED CT release has no concepts.');
  const ids = BigUint64Array.from(isActive.keys()).sort();
  writer.addSection('ids', ids);
  writer.addSection(
    'active',
    Uint8Array.from(ids, (id) => Number(isActive.get(id))),
  );
  return { positions: new Map(Array.from(ids, (id, position) => [String(id), position])), moduleDates };
}

/** Returns whether any concept has a parent that is not in the release. */
async function indexRelationships(
  files: Files,
  positions: ReadonlyMap<string, number>,
  writer: IndexWriter,
  count: ByteCounter,
): Promise<boolean> {
  const [parents, children, attributes] = [new Links(1), new Links(1), new Links(3)];
  const concrete = new Map<string, number>();
  let lacksParents = false;
  const read = (from: ReleaseFile[], column: string, valueOf: (text: string) => number | undefined): Promise<void> =>
    readSnapshot(from, ['sourceId', column, 'relationshipGroup', 'typeId', 'characteristicTypeId'], count, (row) => {
      const [, , active, , sourceId, valueText = '', group, typeId = '', characteristic] = row;
      if (active !== '1' || characteristic !== INFERRED) return;
      const [source, type, value] = [positions.get(sourceId), positions.get(typeId), valueOf(valueText)];
      if (typeId === IS_A && value === undefined) lacksParents = true;
      if (source === undefined || value === undefined) return;
      if (type !== undefined) attributes.add(source, type, value, Number(group));
      if (typeId !== IS_A) return;
      parents.add(source, value);
      children.add(value, source);
    });
  await read(files.relationships, 'destinationId', (id) => positions.get(id));
  await read(files.concreteValues, 'value', (text) => {
    if (!concrete.has(text)) concrete.set(text, positions.size + concrete.size);
    return concrete.get(text);
  });
  for (const [name, links] of Object.entries({ parents, children, attributes }))
    links.write(name as LinkName, positions.size, writer);
  const values = [...concrete.keys()].map((text) =>
    text.startsWith('#') ? Number(text.slice(1)) : text.replace(/^"|"$/g, ''),
  );
  writer.addTable('concrete', 1, () => values);
  return lacksParents;
}

async function indexReferenceSets(
  files: ReleaseFile[],
  positions: ReadonlyMap<string, number>,
  writer: IndexWriter,
  count: ByteCounter,
): Promise<void> {
  const members = new Links(1);
  // A member can be restated only in a file with the same columns, which the second part of its name gives.
  const patternOf = ({ name }: ReleaseFile): string | undefined => name.split('_')[1];
  for (const pattern of new Set(files.map(patternOf))) {
    const alike = files.filter((file) => patternOf(file) === pattern);
    await readSnapshot(alike, ['refsetId', 'referencedComponentId'], count, (row) => {
      const [set, member] = [positions.get(row[4]), positions.get(row[5] ?? '')];
      if (row[ACTIVE] === '1' && set !== undefined && member !== undefined) members.add(set, member);
    });
  }
  members.write('members', positions.size, writer);
}

/** An edition is named after the module that depends on all its others (SNOMED CT URI Standard, section 2.1). */
async function editionOf(
  files: Files,
  moduleDates: ReadonlyMap<string, string>,
  count: ByteCounter,
): Promise<Pick<SnomedFacts, 'version' | 'modules'>> {
  const named = files.concepts
    .map(({ name }) => /(\d{8})\.txt$/.exec(name)?.[1] ?? '')
    .sort()
    .at(-1);
  const modules = Object.fromEntries([...moduleDates].map(([module, date]) => [module, named || date]));
  const stated = new Map<string, string>();
  const dependencies = new Map<string, number>();
  await readSnapshot(files.modules, ['refsetId', 'referencedComponentId', 'sourceEffectiveTime'], count, (row) => {
    const [, , active, module, , , date = ''] = row;
    if (active !== '1') return;
    dependencies.set(module, (dependencies.get(module) ?? 0) + 1);
    if (date > (stated.get(module) ?? '')) stated.set(module, date);
  });
  Object.assign(modules, Object.fromEntries(stated));
  const [edition = CORE_MODULE] = Object.keys(modules)
    .filter((module) => !INTERNATIONAL_MODULES.includes(module))
    .sort((a, b) => (dependencies.get(b) ?? 0) - (dependencies.get(a) ?? 0));
  return { version: `http://snomed.info/sct/${edition}/version/${modules[edition] ?? named}`, modules };
}

/** Collects a list of numbers for each concept, and writes all the lists end to end. */
class Links {
  private readonly rows: number[] = [];

  constructor(private readonly width: number) {}

  add(concept: number, ...values: number[]): void {
    this.rows.push(concept, ...values);
  }

  write(name: LinkName, size: number, writer: IndexWriter): void {
    const { rows, width } = this;
    const starts = new Uint32Array(size + 1);
    for (let at = 0; at < rows.length; at += width + 1) (starts[(rows[at] as number) + 1] as number) += width;
    for (let concept = 0; concept < size; concept++) (starts[concept + 1] as number) += starts[concept] as number;
    const [next, items] = [starts.slice(), new Uint32Array(starts[size] as number)];
    for (let at = 0; at < rows.length; at += width + 1) {
      for (let part = 1; part <= width; part++)
        items[(next[rows[at] as number] as number)++] = rows[at + part] as number;
    }
    writer.addSection(`${name}.starts`, starts);
    writer.addSection(name, items);
  }
}

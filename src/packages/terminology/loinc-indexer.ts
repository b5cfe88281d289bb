// Turns the CSV files of a LOINC release into an index.
import { pipeline } from 'node:stream/promises';
import { prefixOf, type LoincFacts, type LoincNames, type LoincProperties } from '../../terminology/loinc/table.js';
import { PackageError } from '../package.js';
import { IndexWriter } from './index-file.js';
import { ReleaseFileError, textOfFile, type ByteCounter, type ReleaseFile } from './release-files.js';

type Row = Record<string, string | undefined>;

interface Table {
  name: RegExp;
  columns: string[];
  read(row: Row, codes: Codes, file: ReleaseFile): void;
}

const AXES = ['COMPONENT', 'PROPERTY', 'TIME_ASPCT', 'SYSTEM', 'SCALE_TYP', 'METHOD_TYP'];
/** Columns of prose, which would make up most of the index and which no value set filters by. */
const PROSE =
  /^(LOINC_NUM|DefinitionDescription|RELATEDNAMES2|EXTERNAL_COPYRIGHT_NOTICE|STATUS_TEXT|CHANGE_REASON_PUBLIC)$/;
const TERMS = /^Loinc(TableCore)?\.csv$/i;
const VARIANT = /^([a-z]{2})([A-Z]{2})\d*LinguisticVariant\.csv$/;

/** In this order, so that the first name of a code is its display. */
const TABLES: Table[] = [
  { name: TERMS, columns: ['LOINC_NUM', 'LONG_COMMON_NAME', 'STATUS'], read: readTerm },
  {
    name: /^Part\.csv$/i,
    columns: ['PartNumber', 'PartName'],
    read({ PartNumber, PartName, PartDisplayName, Status }, codes) {
      codes.define(PartNumber, [PartName, PartDisplayName], Status);
      codes.add(PartNumber, 'PartName', PartName);
    },
  },
  {
    name: /^AnswerList\.csv$/i,
    columns: ['AnswerListId', 'AnswerStringId', 'DisplayText'],
    read({ AnswerListId, AnswerListName, AnswerStringId, DisplayText }, codes) {
      codes.define(AnswerListId, [AnswerListName]);
      codes.define(AnswerStringId, [DisplayText]);
      codes.add(AnswerListId, 'answer', AnswerStringId);
    },
  },
  {
    name: /^(ComponentHierarchyBySystem|MultiAxialHierarchy)\.csv$/i,
    columns: ['IMMEDIATE_PARENT', 'CODE'],
    read({ IMMEDIATE_PARENT: parent, CODE: code, CODE_TEXT: text }, codes) {
      codes.define(code, [text]);
      codes.add(code, 'parent', parent);
      codes.add(parent, 'child', code);
    },
  },
  { name: /^Group\.csv$/i, columns: ['GroupId'], read: (row, codes) => codes.define(row.GroupId, [row.Group]) },
  {
    name: /^ParentGroup\.csv$/i,
    columns: ['ParentGroupId'],
    read: (row, codes) => codes.define(row.ParentGroupId, [row.ParentGroup]),
  },
  {
    name: /^LoincPartLink(_Primary)?\.csv$/i,
    columns: ['LoincNumber', 'PartNumber', 'Property'],
    read({ LoincNumber, PartNumber, PartName, Property = '' }, codes) {
      const property = Property.slice(Property.lastIndexOf('/') + 1);
      codes.linked.add(property);
      for (const value of [PartNumber, PartName]) codes.add(LoincNumber, property, value);
    },
  },
  {
    name: /^LoincAnswerListLink\.csv$/i,
    columns: ['LoincNumber', 'AnswerListId'],
    read: (row, codes) => codes.add(row.LoincNumber, 'answer-list', row.AnswerListId),
  },
  {
    name: /^ConsumerName\.csv$/i,
    columns: ['LoincNumber', 'ConsumerName'],
    read: (row, codes) => codes.name(row.LoincNumber, [row.ConsumerName], 'en'),
  },
  {
    name: VARIANT,
    columns: ['LOINC_NUM'],
    read(row, codes, { name }) {
      const names = [row.LONG_COMMON_NAME, row.SHORTNAME, row.LinguisticVariantDisplayName, fullName(row)];
      codes.name(row.LOINC_NUM, names, name.replace(VARIANT, '$1-$2'));
    },
  },
];

/** The files of a release that the index is made from. The core table is a part of the full one. */
export function loincFiles(files: readonly ReleaseFile[]): ReleaseFile[] {
  const terms = files.filter(({ name }) => TERMS.test(name)).sort((a, b) => b.size - a.size)[0];
  const others = files.filter(({ name }) => !TERMS.test(name) && TABLES.some((table) => table.name.test(name)));
  return terms ? [terms, ...others] : [];
}

export async function indexLoinc(files: readonly ReleaseFile[], count: ByteCounter, version?: string): Promise<Buffer> {
  const codes = new Codes();
  for (const table of TABLES)
    for (const file of files.filter(({ name }) => table.name.test(name))) await readTable(file, table, codes, count);
  const sorted = [...codes.records.keys()].sort();
  if (sorted.length === 0) throw new PackageError('The LOINC release has no codes.');
  const records = sorted.map((code) => codes.records.get(code));
  const writer = new IndexWriter();
  writer.addTable('codes', 1, () => sorted);
  writer.addTable('names', sorted.length, (at) => ({ status: records[at]?.status, names: records[at]?.names }));
  writer.addTable('properties', sorted.length, (at) => records[at]?.properties);
  const prefixes = [...new Set(sorted.map(prefixOf))];
  const referred = records.flatMap((record) => record?.properties.AssociatedObservations?.[0]?.match(/\d+-\d/g) ?? []);
  const isExcerpt = referred.filter((code) => !codes.records.has(code)).length > referred.length / 2;
  const facts: LoincFacts = {
    version,
    isExcerpt,
    prefixes,
    properties: [...codes.properties],
    linkedProperties: [...codes.linked],
  };
  return writer.finish(facts);
}

function readTerm(row: Row, codes: Codes): void {
  const code = row.LOINC_NUM;
  codes.define(
    code,
    [row.LONG_COMMON_NAME, row.SHORTNAME, row.DisplayName, row.CONSUMER_NAME, fullName(row)],
    row.STATUS,
  );
  for (const column in row) if (!PROSE.test(column)) codes.add(code, column, row[column]);
  codes.add(code, 'copyright', row.EXTERNAL_COPYRIGHT_NOTICE ? '3rdParty' : 'LOINC');
}

/** LOINC's fully specified name is its axes with colons between them. */
function fullName(row: Row): string | undefined {
  return (
    row.COMPONENT &&
    AXES.map((axis) => row[axis] ?? '')
      .join(':')
      .replace(/:+$/, '')
  );
}

async function readTable(file: ReleaseFile, table: Table, codes: Codes, count: ByteCounter): Promise<void> {
  const { parse, CsvError } = await import('csv-parse');
  const columns = (header: string[]): string[] => {
    const missing = table.columns.find((column) => !header.includes(column));
    if (missing) throw new ReleaseFileError(file, 1, `The header has no column \`${missing}\` between commas.`);
    return header;
  };
  try {
    await pipeline(
      textOfFile(file, count),
      parse({ columns, skip_empty_lines: true }),
      async (rows: AsyncIterable<Row>) => {
        for await (const row of rows) table.read(row, codes, file);
      },
    );
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new ReleaseFileError(file, Number(error.lines), `It is not the CSV that LOINC publishes. ${error.message}`);
  }
}

class Codes {
  readonly records = new Map<string, LoincNames & { properties: LoincProperties }>();
  readonly properties = new Set<string>();
  readonly linked = new Set<string>();

  define(code: string | undefined, names: (string | undefined)[], status?: string): void {
    if (code && !this.records.has(code)) this.records.set(code, { status, names: [], properties: {} });
    this.name(code, names, 'en');
  }

  name(code = '', names: (string | undefined)[], language: string): void {
    const known = this.records.get(code)?.names;
    for (const name of names) {
      if (name && !known?.some((one) => one[0] === name && one[1] === language)) known?.push([name, language]);
    }
  }

  add(code = '', property: string, value: string | undefined): void {
    const properties = this.records.get(code)?.properties;
    this.properties.add(property);
    if (!properties || !value) return;
    const values = Object.hasOwn(properties, property) ? properties[property] : undefined;
    if (!values) properties[property] = [value];
    else if (!values.includes(value)) values.push(value);
  }
}

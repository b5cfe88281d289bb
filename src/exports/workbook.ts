import type { Blob } from 'node:buffer';
import type { Stream } from 'node:stream';
import writeXlsxFile, { type Cell, type Feature, type Row } from 'write-excel-file/node';
import { getCellAddress } from 'write-excel-file/utility';
import { asJson, type StructureDefinition } from '../fhir/types.js';
import { withFixedDates } from './archives.js';
import { looksLikeFormula, MUST_SUPPORT_HEADER, type ElementTable } from './element-table.js';

const LONGEST_CELL = 32_767;
const [NARROWEST, WIDEST] = [10, 60];
const ELEMENTS_SHEET = 1;

const METADATA: [label: string, field: string][] = [
  ['URL', 'url'],
  ['Version', 'version'],
  ['Name', 'name'],
  ['Title', 'title'],
  ['Status', 'status'],
  ['Experimental', 'experimental'],
  ['Date', 'date'],
  ['Publisher', 'publisher'],
  ['Description', 'description'],
  ['Purpose', 'purpose'],
  ['Copyright', 'copyright'],
  ['FHIR Version', 'fhirVersion'],
  ['Kind', 'kind'],
  ['Type', 'type'],
  ['Base Definition', 'baseDefinition'],
  ['Abstract', 'abstract'],
  ['Derivation', 'derivation'],
];

/** An Excel workbook with the sheets Metadata and Elements. The structure is in the engine's shape. */
export async function writeWorkbook(structure: StructureDefinition, table: ElementTable): Promise<Uint8Array> {
  const contexts = Array.isArray(structure.context) ? structure.context : [];
  const metadata = [
    ...METADATA.map(([label, field]) => [label, String(asJson(structure)[field] ?? '')]),
    ...contexts.map((context) => ['Context', `${context?.type}:${context?.expression}`]),
  ];
  const headers = table.headers.map((header) => (header === 'Id' ? 'ID' : header));
  const workbook = writeXlsxFile(
    [
      { sheet: 'Metadata', ...sheetOf({ headers: ['Property', 'Value'], rows: metadata }) },
      { sheet: 'Elements', stickyColumnsCount: 1, ...sheetOf({ ...table, headers }) },
    ],
    { features: [mustSupportFilter(table)] },
  );
  return withFixedDates(await workbook.toBuffer());
}

function sheetOf({ headers, rows }: ElementTable): { data: Row[]; columns: { width: number }[]; stickyRowsCount: 1 } {
  const heading = headers.map((value): Cell => ({ value, fontWeight: 'bold', backgroundColor: '#dce6f1' }));
  const columns = headers.map((header, column) => {
    const longest = rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), header.length);
    return { width: Math.min(WIDEST, Math.max(NARROWEST, longest + 3)) };
  });
  return { data: [heading, ...rows.map((row) => row.map(cellOf))], columns, stickyRowsCount: 1 };
}

function cellOf(text: string): Cell {
  if (text === '') return null;
  // Excel refuses the whole workbook for one cell that is too long.
  const value = text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL - 1)}…` : text;
  // The library looks strings up in a plain object, where it would find `constructor` and its like already there.
  if (value in Object.prototype) return `${value} `;
  // The text format keeps it text even after the reader has edited it.
  return looksLikeFormula(value) ? { value, format: '@' } : value;
}

/** Every column can be filtered. Where the profile flags elements as must-support, the rest start filtered out. */
function mustSupportFilter({ headers, rows }: ElementTable): Feature<Stream | Buffer | Blob> {
  const column = headers.indexOf(MUST_SUPPORT_HEADER);
  const isFiltered = rows.some((row) => row[column] !== '');
  const criteria = isFiltered
    ? `<filterColumn colId="${column}"><filters><filter val="Y"/></filters></filterColumn>`
    : '';
  const filter = `<autoFilter ref="A1:${getCellAddress(rows.length, headers.length - 1)}">${criteria}</autoFilter>`;
  const transform = (xml: string): string =>
    xml
      .replace('</sheetData>', `</sheetData>${filter}`)
      .replace(/<row r="(\d+)"/g, (tag, number: string) =>
        isFiltered && rows[Number(number) - 2]?.[column] === '' ? `${tag} hidden="1"` : tag,
      );
  return {
    files: {
      transform: {
        'xl/worksheets/sheet{id}.xml': {
          transform: (xml, _options, { sheetIndex }) => (sheetIndex === ELEMENTS_SHEET ? transform(xml) : xml),
        },
      },
    },
  };
}

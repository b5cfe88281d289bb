// Writes Excel workbooks, using only the parts of SpreadsheetML (ECMA-376) that a table of text needs.
import { asJson, type StructureDefinition } from '../fhir/types.js';
import { escapeText } from '../formats/xml/escape.js';
import { compress, writeZip, type Compressed } from './archives.js';
import { looksLikeFormula, MUST_SUPPORT_HEADER, type ElementTable } from './element-table.js';

const LONGEST_CELL = 32_767;
const [NARROWEST, WIDEST] = [10, 60];

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const MEDIA_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

/** Indexes into `cellXfs` below. The `text` style stops Excel from making a cell a formula when it is edited. */
const STYLE = { heading: 1, text: 2 };
const STYLES = `<styleSheet ${MAIN}>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FFDCE6F1"/></patternFill></fill></fills>
<borders count="1"><border/></borders>
<cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="3"><xf xfId="0"/><xf xfId="0" fontId="1" fillId="2" applyFont="1" applyFill="1"/>
<xf xfId="0" numFmtId="49" applyNumberFormat="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

/** The parts that are the same in every workbook. */
const FIXED_PARTS = {
  '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="${MEDIA_TYPE}.sheet.main+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${MEDIA_TYPE}.worksheet+xml"/>
<Override PartName="/xl/worksheets/sheet2.xml" ContentType="${MEDIA_TYPE}.worksheet+xml"/>
<Override PartName="/xl/styles.xml" ContentType="${MEDIA_TYPE}.styles+xml"/>
</Types>`,
  '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
  'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews><sheets>
<sheet name="Metadata" sheetId="1" r:id="rId1"/><sheet name="Elements" sheetId="2" r:id="rId2"/>
</sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': relationships([
    ['worksheet', 'worksheets/sheet1.xml'],
    ['worksheet', 'worksheets/sheet2.xml'],
    ['styles', 'styles.xml'],
  ]),
  'xl/styles.xml': STYLES,
};
let compressedFixedParts: Promise<[string, Compressed][]> | undefined;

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

/**
 * An Excel workbook with the sheets Metadata and Elements. `structure` must have been through `Definitions.normalise`.
 */
export async function writeWorkbook(structure: StructureDefinition, table: ElementTable): Promise<Uint8Array> {
  const contexts = Array.isArray(structure.context) ? structure.context : [];
  const metadata = [
    ...METADATA.map(([label, field]) => [label, String(asJson(structure)[field] ?? '')]),
    ...contexts.map((context) => ['Context', `${context?.type}:${context?.expression}`]),
  ];
  const headers = table.headers.map((header) => (header === 'Id' ? 'ID' : header));
  const sheets = await compressParts({
    'xl/worksheets/sheet1.xml': worksheet({ headers: ['Property', 'Value'], rows: metadata }),
    'xl/worksheets/sheet2.xml': worksheet({ ...table, headers }),
  });
  return writeZip([...(await (compressedFixedParts ??= compressParts(FIXED_PARTS))), ...sheets]);
}

function compressParts(parts: Record<string, string>): Promise<[string, Compressed][]> {
  const declaration = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
  return Promise.all(
    Object.entries(parts).map(async ([name, xml]) => [name, await compress(Buffer.from(declaration + xml))]),
  );
}

function relationships(targets: [kind: string, part: string][]): string {
  const entries = targets.map(
    ([kind, part], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${kind}" Target="${part}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${entries.join('')}</Relationships>`;
}

/** Every column can be filtered. Where a profile flags elements as must-support, the rest start filtered out. */
function worksheet({ headers, rows }: ElementTable): string {
  const flags = headers.indexOf(MUST_SUPPORT_HEADER);
  const isFiltered = rows.some((row) => row[flags]);
  const columns = headers.map((header, column) => {
    const longest = rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), header.length);
    const width = Math.min(WIDEST, Math.max(NARROWEST, longest + 3));
    return `<col min="${column + 1}" max="${column + 1}" width="${width}" customWidth="1"/>`;
  });
  const data = [headers, ...rows].map((row, index) => {
    const hidden = isFiltered && !row[flags] ? ' hidden="1"' : '';
    return `<row r="${index + 1}"${hidden}>${row.map((text, column) => cell(text, column, index + 1)).join('')}</row>`;
  });
  const criteria = isFiltered
    ? `<filterColumn colId="${flags}"><filters><filter val="Y"/></filters></filterColumn>`
    : '';
  return `<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">
<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>
</sheetView></sheetViews><cols>${columns.join('')}</cols><sheetData>${data.join('')}</sheetData>
<autoFilter ref="A1:${columnName(headers.length - 1)}${data.length}">${criteria}</autoFilter></worksheet>`;
}

function cell(text: string, column: number, row: number): string {
  if (text === '') return '';
  // Excel refuses the whole workbook for one cell that is too long.
  const kept = text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL - 1)}…` : text;
  // Excel reads `_x0041_` as an escape, unless its underscore is escaped.
  const content = escapeText(kept.replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_'));
  const style = row === 1 ? STYLE.heading : looksLikeFormula(kept) ? STYLE.text : 0;
  return `<c r="${columnName(column)}${row}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${content}</t></is></c>`;
}

/** A column's name from its index: `A` to `Z`, then `AA` and so on. */
function columnName(index: number): string {
  return (index < 26 ? '' : columnName(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

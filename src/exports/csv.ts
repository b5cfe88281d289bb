import { looksLikeFormula, type ElementTable } from './element-table.js';

/** RFC 4180. Without the byte-order mark, Excel reads the file in the machine's legacy code page. */
export function writeCsv({ headers, rows }: ElementTable): string {
  return `\uFEFF${[headers, ...rows].map((row) => `${row.map(field).join(',')}\r\n`).join('')}`;
}

function field(text: string): string {
  // CSV has no cell types. A leading apostrophe stops a spreadsheet program from running the text as a formula.
  const safe = looksLikeFormula(text) ? `'${text}` : text;
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

// Reads the tab-separated files of SNOMED CT's Release Format 2 (http://snomed.org/rfs).
import { ReleaseFileError, textOfFile, type ByteCounter, type ReleaseFile } from './release-files.js';

/** The first columns of every file. */
export const [ID, EFFECTIVE_TIME, ACTIVE, MODULE] = [0, 1, 2, 3] as const;

/** A row's fields, as many as the file's header has. */
export type Row = readonly [string, string, string, string, string, ...string[]];

/**
 * Visits the current row of each component. An extension may restate a component of its edition, and then the row with
 * the later `effectiveTime` holds. Only the smaller files are kept in memory for that.
 */
export async function readSnapshot(
  files: readonly ReleaseFile[],
  columns: readonly string[],
  count: ByteCounter,
  visit: (row: Row) => void,
): Promise<void> {
  const [largest, ...others] = files.toSorted((a, b) => b.size - a.size);
  const restated = new Map<string, { time: string; line: string }>();
  // A row that is not yet published has no date, and is the newest.
  const timeOf = (row: Row): string => row[EFFECTIVE_TIME] || '99999999';
  for (const file of others) {
    await readRows(file, columns, count, (row, line) => {
      if (timeOf(row) >= (restated.get(row[ID])?.time ?? '')) restated.set(row[ID], { time: timeOf(row), line });
    });
  }
  if (!largest) return;
  await readRows(largest, columns, count, (row) => {
    const other = restated.size > 0 ? restated.get(row[ID]) : undefined;
    if (other && other.time >= timeOf(row)) return;
    if (other) restated.delete(row[ID]);
    visit(row);
  });
  for (const { line } of restated.values()) visit(line.split('\t') as unknown as Row);
}

/** `columns` are those that must follow the four that every file starts with. */
async function readRows(
  file: ReleaseFile,
  columns: readonly string[],
  count: ByteCounter,
  visit: (row: Row, line: string) => void,
): Promise<void> {
  const expected = ['id', 'effectiveTime', 'active', 'moduleId', ...columns];
  let [rest, number, width] = ['', 0, 0];
  const readLine = (text: string): void => {
    number++;
    const line = text.endsWith('\r') ? text.slice(0, -1) : text;
    const row = line.split('\t');
    if (number === 1) {
      width = row.length;
      if (expected.some((name, at) => row[at]?.toLowerCase() !== name.toLowerCase()))
        throw new ReleaseFileError(file, 1, `The header must start with ${expected.join(', ')}, separated by tabs.`);
    } else if (row.length === width && (row[ACTIVE] === '1' || row[ACTIVE] === '0')) {
      try {
        visit(row as unknown as Row, line);
      } catch (error) {
        throw error instanceof RangeError ? new ReleaseFileError(file, number, error.message) : error;
      }
    } else if (line.trim() !== '') {
      const cause = row.length === width ? '`active` must be 0 or 1' : `The row has ${row.length} fields, not ${width}`;
      throw new ReleaseFileError(file, number, `${cause}.`);
    }
  };
  for await (const text of textOfFile(file, count)) {
    const lines = (rest + text).split('\n');
    rest = lines.pop() ?? '';
    lines.forEach(readLine);
  }
  readLine(rest);
}

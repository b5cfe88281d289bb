import { parse as parseCsv } from 'csv-parse/sync';
import { SOURCE } from '../../../issues/rules/build/sources.js';
import { hashOf, Memo } from '../../cache/memo.js';
import type { Finding } from '../../model.js';
import { finding } from '../../finding.js';
import { readText, type SourceText } from '../../sources/files.js';
import type { GuideSource } from '../../sources/guide-source.js';
import { readYaml } from '../../sources/yaml.js';

export interface DataFile {
  value: unknown;
  hash: string;
}

const dataFiles = new Memo<DataFile & { findings: Finding[] }>();

/** The guide's data files, by their names without an extension. A folder is one entry, which holds its files. */
export function readDataFiles({ content, findings }: GuideSource): Map<string, DataFile> {
  const hashes = new Map<string, string>();
  const root: Record<string, unknown> = Object.create(null);
  for (const file of (content?.data ?? []).filter(({ name }) => /\.(ya?ml|json|csv|tsv)$/i.test(name))) {
    const text = readText(file, findings);
    const read = dataFiles.get(file.path, [text.name, text.text], () => {
      const faults: Finding[] = [];
      return { value: parseData(text, faults), hash: hashOf([text.name, text.text]), findings: faults };
    });
    findings.push(...read.findings);
    const steps = file.within
      .replace(/\.\w+$/, '')
      .replaceAll(' ', '_')
      .split('/');
    const [key = ''] = steps;
    hashes.set(key, (hashes.get(key) ?? '') + read.hash);
    const name = steps.pop() ?? '';
    const folder = steps.reduce((at, step) => (at[step] = Object.assign(Object.create(null), at[step])), root);
    folder[name] = read.value;
  }
  return new Map([...hashes].map(([key, hash]) => [key, { value: root[key], hash }]));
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
    if (rows.some((row) => row.slice(names.length).some(Boolean))) {
      const message =
        'Some rows have more cells than the first, which must name the columns. Those cells are left out.';
      findings.push(finding(SOURCE.unreadable, { file: source.name, line: 1 }, message, { severity: 'warning' }));
    }
    // To Jekyll an empty cell is nil, which is false, while an empty string is true.
    return rows.map((row) => Object.fromEntries(names.map((name, column) => [name, row[column] || null])));
  } catch (error) {
    const { message, lines } = error as Error & { lines?: number };
    findings.push(
      finding(SOURCE.unreadable, { file: source.name, line: lines }, `The table cannot be read: ${message}.`),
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

// kramdown's tables need no header, and their rows and rules need not agree on the number of columns.
import type { MarkdownIt, StateBlock } from 'markdown-it';
import { lineText, wholeLine } from './lines.js';

const RULE = /^[+|:\s=-]*[-=][+|:\s=-]*$/;
const CELL = /(?:(`+).*?\1|<code\b.*?<\/code>|\\.|[^|])*/y;

export function tables(markdown: MarkdownIt): void {
  markdown.block.ruler.before('table', 'kramdown_table', table);
}

function table(state: StateBlock, first: number, end: number): boolean {
  if (!lineText(state, first)?.includes('|')) return false;
  const lines: string[] = [];
  for (let line = first; line < end && (state.sCount[line] ?? 0) >= state.blkIndent; line++) {
    const text = wholeLine(state, line).trim();
    if (!text.includes('|') && !(text.includes('+') && RULE.test(text))) break;
    lines.push(text);
  }
  const body = lines.slice(lines.findIndex((text) => !RULE.test(text)));
  const ruleAt = body.findIndex((text) => RULE.test(text));
  const rows = body.filter((text) => !RULE.test(text)).map(cellsOf);
  if (rows.length === 0 || /^#+\s|^[>*+-]\s/.test(lines[0] ?? '') || (ruleAt < 0 && !lines[0]?.startsWith('|')))
    return false;
  const columns = rows.reduce((most, { length }) => Math.max(most, length), 0);
  const rule = cellsOf(body[ruleAt] ?? '');
  const alignments = Array.from({ length: columns }, (_, column) => alignmentOf(rule[column] ?? ''));
  const headerRows = ruleAt < rows.length ? Math.max(ruleAt, 0) : 0;
  state.push('table_open', 'table', 1);
  pushSection(state, 'thead', rows.slice(0, headerRows), alignments);
  pushSection(state, 'tbody', rows.slice(headerRows), alignments);
  state.push('table_close', 'table', -1);
  state.line = first + lines.length;
  return true;
}

function cellsOf(row: string): string[] {
  const cells: string[] = [];
  for (let at = row.startsWith('|') ? 1 : 0; at < row.length; at = CELL.lastIndex + 1) {
    CELL.lastIndex = at;
    cells.push((CELL.exec(row)?.[0] ?? '').trim().replaceAll('\\|', '|'));
  }
  return cells;
}

function alignmentOf(rule: string): string | undefined {
  return rule.endsWith(':') ? (rule.startsWith(':') ? 'center' : 'right') : undefined;
}

function pushSection(state: StateBlock, section: string, rows: string[][], alignments: (string | undefined)[]): void {
  if (rows.length === 0) return;
  const tag = section === 'thead' ? 'th' : 'td';
  state.push(`${section}_open`, section, 1);
  for (const row of rows) {
    state.push('tr_open', 'tr', 1);
    alignments.forEach((alignment, column) => {
      const cell = state.push(`${tag}_open`, tag, 1);
      if (alignment) cell.attrSet('style', `text-align:${alignment}`);
      Object.assign(state.push('inline', '', 0), { content: row[column] ?? '', children: [] });
      state.push(`${tag}_close`, tag, -1);
    });
    state.push('tr_close', 'tr', -1);
  }
  state.push(`${section}_close`, section, -1);
}

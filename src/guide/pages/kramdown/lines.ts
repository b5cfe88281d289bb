import type { StateBlock } from 'markdown-it';

/** A line without its indentation, unless it is indented as code. */
export function lineText(state: StateBlock, line: number): string | undefined {
  if ((state.sCount[line] ?? 0) - state.blkIndent >= 4) return undefined;
  return wholeLine(state, line);
}

export function wholeLine(state: StateBlock, line: number): string {
  return state.src.slice((state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0), state.eMarks[line]);
}

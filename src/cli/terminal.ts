import picocolors from 'picocolors';
import type { Place } from '../guide/model.js';
import type { Severity } from '../issues/rule.js';
import type { Verdict } from '../issues/verdict.js';
import { VERDICT_WORDS } from '../report/counts.js';
import { printable } from '../issues/printable.js';

export { printable };

export type Colors = ReturnType<typeof createColors>;
export const { createColors } = picocolors;

const REDRAW_MS = 100;
/** Where standard error is not a terminal, progress is a new line at this interval. */
const LOG_MS = 5000;

export function wantsColor(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR = '0' } = process.env;
  return !NO_COLOR && (FORCE_COLOR !== '0' || stream.isTTY === true);
}

export function paintSeverity(severity: Severity, colors: Colors): (text: string) => string {
  return { fatal: colors.red, error: colors.red, warning: colors.yellow, information: colors.blue }[severity];
}

export function paintVerdict(verdict: Verdict, colors: Colors): string {
  return { valid: colors.green, incomplete: colors.yellow, invalid: colors.red }[verdict](VERDICT_WORDS[verdict]);
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

/** JSON that is safe to print. `JSON.stringify` escapes the first 32 control characters, but not the others. */
export function printableJson(value: object, indent?: number): string {
  const escape = (control: string): string => `\\u00${control.charCodeAt(0).toString(16)}`;
  return JSON.stringify(value, undefined, indent).replace(/[\x7f-\x9f]/g, escape);
}

export function placeOf({ file, line, column }: Place): string {
  return printable([file, line, line && column].filter(Boolean).join(':'));
}

export function seconds(milliseconds: number): string {
  return `${(milliseconds / 1000).toFixed(1)} s`;
}

/** One line on standard error that says how far a long run has come. */
export class Progress {
  private shownAt = performance.now();
  private isShown = false;

  update(describe: () => string): void {
    const { isTTY, columns } = process.stderr;
    if (performance.now() - this.shownAt < (isTTY ? REDRAW_MS : LOG_MS)) return;
    this.shownAt = performance.now();
    this.isShown = isTTY;
    process.stderr.write(isTTY ? `\r\x1b[K${describe().slice(0, (columns || 80) - 1)}` : `${describe()}\n`);
  }

  clear(): void {
    if (this.isShown) process.stderr.write('\r\x1b[K');
    this.isShown = false;
  }
}

import picocolors from 'picocolors';
import type { Place } from '../guide/model.js';
import type { Severity } from '../issues/rule.js';

export type Colors = ReturnType<typeof createColors>;
export const { createColors } = picocolors;

const REDRAW_MS = 100;
/** Where the output is a log, progress is a line now and then. */
const LOG_MS = 5000;

export function wantsColor(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR = '0' } = process.env;
  return !NO_COLOR && (FORCE_COLOR !== '0' || stream.isTTY === true);
}

export function paintSeverity(severity: Severity, colors: Colors): (text: string) => string {
  return { fatal: colors.red, error: colors.red, warning: colors.yellow, information: colors.blue }[severity];
}

/** Text from a user's file may hold escape codes, which must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => (/\s/.test(control) ? ' ' : '\uFFFD'));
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

import { matchAt } from '../../formats/text-edits.js';

/** How a text is laid out, so that what is added to it looks like the rest. */
export class Layout {
  readonly lineBreak: string;
  /** One level of indentation. */
  readonly unit: string;

  constructor(private readonly text: string) {
    const head = text.slice(0, 10_000);
    this.lineBreak = head.includes('\r\n') ? '\r\n' : '\n';
    this.unit = /^(\t| {2,8})["<]/m.exec(head)?.[1] ?? '  ';
  }

  /** The indentation of the line that holds an offset. */
  marginAt(offset: number): string {
    return matchAt(/[ \t]*/y, this.text, this.text.lastIndexOf('\n', offset - 1) + 1) ?? '';
  }

  /** Fits lines written with two-space indentation in at a margin, which the first is taken to stand at already. */
  fit(written: string, margin: string): string {
    return written.replace(
      /\n((?: {2})*)/g,
      (_, spaces: string) => this.lineBreak + margin + this.unit.repeat(spaces.length / 2),
    );
  }

  /** The same, on a new line. */
  onNewLine(written: string, margin: string): string {
    return this.fit(`\n${written}`, margin);
  }
}

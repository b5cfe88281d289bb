import { once } from 'node:events';
import type { Frame } from './reporters.js';

/** Writes items to standard output as they come, and waits for a slow reader so that memory stays flat. */
export class Output {
  private count = 0;

  constructor(private readonly frame: Frame) {}

  async write(items: readonly string[]): Promise<void> {
    const { head, opener = '', separator, wrap } = this.frame;
    const pieces = items.map((item) => {
      const index = this.count++;
      return (index === 0 ? head + opener : separator) + (wrap?.(item, index) ?? item);
    });
    if (!process.stdout.write(pieces.join(''))) await once(process.stdout, 'drain');
  }

  end(): void {
    const { head, closer = '', tail } = this.frame;
    process.stdout.write((this.count === 0 ? head : closer) + tail);
  }
}

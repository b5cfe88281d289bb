import { compress, decompress, type Compressed } from './archives.js';

/**
 * A file that is offered alone and in archives. It is made once, when first wanted, and kept compressed, since a large
 * guide's downloads come to hundreds of megabytes.
 */
export class Download {
  private kept?: Promise<Compressed>;

  constructor(
    readonly name: string,
    private readonly make: () => string | Promise<Uint8Array>,
  ) {}

  async bytes(): Promise<Uint8Array> {
    if (this.kept) return decompress(await this.kept);
    const made = this.makeBytes();
    this.kept = made.then(compress);
    // It is compressed on another thread meanwhile. Whoever needs the result is told if that fails.
    this.kept.catch(() => {});
    return made;
  }

  compressed(): Promise<Compressed> {
    return (this.kept ??= this.makeBytes().then(compress));
  }

  private async makeBytes(): Promise<Uint8Array> {
    const content = await this.make();
    return typeof content === 'string' ? Buffer.from(content) : content;
  }
}

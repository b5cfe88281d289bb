import { compress, decompress, type Compressed } from './archives.js';

/**
 * A file that can be downloaded alone and is also put in archives. It is generated once, on first use, and cached
 * compressed, since a large guide's downloads come to hundreds of megabytes.
 */
export class Download {
  private cached?: Promise<Compressed>;

  constructor(
    readonly name: string,
    private readonly make: () => string | Promise<Uint8Array>,
  ) {}

  async bytes(): Promise<Uint8Array> {
    if (this.cached) return decompress(await this.cached);
    const made = this.makeBytes();
    this.cached = made.then(compress);
    // Compression goes on in the background. Avoid an unhandled rejection: a later caller gets the error.
    this.cached.catch(() => {});
    return made;
  }

  compressed(): Promise<Compressed> {
    return (this.cached ??= this.makeBytes().then(compress));
  }

  private async makeBytes(): Promise<Uint8Array> {
    const content = await this.make();
    return typeof content === 'string' ? Buffer.from(content) : content;
  }
}

// Lists a ZIP archive's members from its central directory (PKWARE's APPNOTE, section 4.3), and streams each one.
// Reading from the front instead would mean guessing where a member ends, and would not detect a truncated archive.
import { UnreadableInput, type Chunks, type InputFile } from './batch.js';
import { gather } from './bytes.js';

/** Inflates gzip data, and throws if it is damaged. */
export type Gunzip = (chunks: Chunks) => Chunks;

const SIGNATURE = { end: 0x06054b50, locator64: 0x07064b50, member: 0x02014b50 };
const [END_BYTES, LOCATOR_BYTES, END64_BYTES, MEMBER_BYTES, LOCAL_BYTES] = [22, 20, 56, 46, 30];
const LONGEST_COMMENT = 0xffff;
/** In a field of 32 bits, this says that the value is in the ZIP64 record. */
const IN_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0xff);

interface Member {
  isEncrypted: boolean;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

export async function zipMembers(archive: InputFile & { size: number }, gunzip: Gunzip): Promise<InputFile[]> {
  const directory = await readDirectory(archive);
  const files: InputFile[] = [];
  for (let at = 0; at < directory.byteLength;) {
    if (directory.getUint32(at, true) !== SIGNATURE.member) throw new UnreadableInput('the ZIP archive is damaged');
    const length = (field: number): number => directory.getUint16(at + field, true);
    const [nameAt, extraAt] = [at + MEMBER_BYTES, at + MEMBER_BYTES + length(28)];
    const name = new TextDecoder().decode(new Uint8Array(directory.buffer, directory.byteOffset + nameAt, length(28)));
    const member = memberAt(directory, at, extraAt, extraAt + length(30));
    if (!name.endsWith('/'))
      files.push({ name: `${archive.name}/${name}`, isFound: true, read: () => unpack(archive, member, gunzip) });
    at = extraAt + length(30) + length(32);
  }
  return files;
}

async function readDirectory(archive: InputFile & { size: number }): Promise<DataView> {
  const tail = await view(
    archive,
    Math.max(0, archive.size - END_BYTES - LONGEST_COMMENT - LOCATOR_BYTES),
    archive.size,
  );
  let end = tail.byteLength - END_BYTES;
  while (end >= 0 && tail.getUint32(end, true) !== SIGNATURE.end) end--;
  if (end < 0) throw new UnreadableInput('it is not a whole ZIP archive, and may have been cut short');
  let [size, offset] = [tail.getUint32(end + 12, true), tail.getUint32(end + 16, true)];
  if (end >= LOCATOR_BYTES && tail.getUint32(end - LOCATOR_BYTES, true) === SIGNATURE.locator64) {
    const at = uint64(tail, end - LOCATOR_BYTES + 8);
    const end64 = await view(archive, at, at + END64_BYTES);
    [size, offset] = [uint64(end64, 40), uint64(end64, 48)];
  }
  return view(archive, offset, offset + size);
}

function memberAt(directory: DataView, at: number, extraAt: number, extraEnd: number): Member {
  let zip64 = extraAt;
  while (zip64 < extraEnd && directory.getUint16(zip64, true) !== 1) zip64 += 4 + directory.getUint16(zip64 + 2, true);
  let next = zip64 + 4;
  const [size = 0, packedSize = 0, offset = 0] = [24, 20, 42].map((field) => {
    const value = directory.getUint32(at + field, true);
    return value === IN_ZIP64 ? uint64(directory, (next += 8) - 8) : value;
  });
  const isEncrypted = (directory.getUint16(at + 8, true) & 1) === 1;
  const [method, checksum] = [directory.getUint16(at + 10, true), directory.getUint32(at + 16, true)];
  return { isEncrypted, method, checksum, size, packedSize, offset };
}

async function* unpack(archive: InputFile, member: Member, gunzip: Gunzip): Chunks {
  const { isEncrypted, method, checksum, size, packedSize, offset } = member;
  if (isEncrypted) throw new UnreadableInput('it is encrypted. Unpack the archive first');
  if (method !== STORED && method !== DEFLATED)
    throw new UnreadableInput('it is compressed by another method than Deflate. Unpack the archive first');
  const local = await view(archive, offset, offset + LOCAL_BYTES);
  const start = offset + LOCAL_BYTES + local.getUint16(26, true) + local.getUint16(28, true);
  if (packedSize === 0) return;
  if (method === STORED) return yield* archive.read(start, start + packedSize);
  // gzip wraps the same Deflate data and has the same checksum (RFC 1952), so one inflater reads and checks both.
  const trailer = new DataView(new ArrayBuffer(8));
  trailer.setUint32(0, checksum, true);
  trailer.setUint32(4, size % 2 ** 32, true);
  async function* asGzip(): Chunks {
    yield GZIP_HEADER;
    yield* archive.read(start, start + packedSize);
    yield new Uint8Array(trailer.buffer);
  }
  yield* gunzip(asGzip());
}

async function view(archive: InputFile, start: number, end: number): Promise<DataView> {
  const content = end > start ? await gather(archive.read(start, end)) : { bytes: new Uint8Array() };
  if (!('bytes' in content) || content.bytes.length !== end - start)
    throw new UnreadableInput('the ZIP archive is damaged');
  return new DataView(content.bytes.buffer, content.bytes.byteOffset, content.bytes.length);
}

function uint64(data: DataView, at: number): number {
  return Number(data.getBigUint64(at, true));
}

import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { strToU8, Zip, ZipDeflate, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { blobInput } from './batch.js';
import { readInput } from './read-input.js';

const patient = (id) => JSON.stringify({ resourceType: 'Patient', id });
const ndjson = `${patient('a')}\n\n${patient('b')}\n`;
const bytesOf = (content) => (typeof content === 'string' ? strToU8(content) : content);

/** Each document as `file:line:column text`, and each omission as `file kind`. */
async function contentsOf(file) {
  const found = [];
  for await (const { file: name, documents, omission } of readInput(file)) {
    for (const { bytes, syntaxFault, start } of documents)
      found.push(
        `${name}${start ? `:${start.line}:${start.column}` : ''} ${syntaxFault ? 'fault' : Buffer.from(bytes).toString().trim()}`,
      );
    if (omission) found.push(`${name} ${omission.kind}`);
  }
  return found;
}

const read = (name, content, isFound = false) => contentsOf(blobInput(name, new Blob([bytesOf(content)]), isFound));

function piped(name, content, chunkSize) {
  const bytes = bytesOf(content);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  return contentsOf({ name, read: chunks });
}

describe('reading an input', () => {
  it.each([
    ['a.ndjson', ndjson],
    ['a.ndjson.gz', gzipSync(ndjson)],
    ['stdin', gzipSync(ndjson)],
  ])('numbers the lines of %s', async (name, content) => {
    expect(await read(name, content)).toEqual([`${name}:1:1 ${patient('a')}`, `${name}:3:1 ${patient('b')}`]);
  });

  it('places the items of an array, however the stream is cut', async () => {
    const text = fc
      .array(fc.constantFrom('"', '\\', ']', '}', ',', 'é', '😀', '\n', 'x'.repeat(600)))
      .map((parts) => parts.join(''));
    const property = fc.asyncProperty(
      fc.array(text, { minLength: 1 }),
      fc.integer({ min: 1, max: 90 }),
      fc.boolean(),
      async (ids, size, isIndented) => {
        const items = ids.map(patient);
        const array = `[${items.map((item) => (isIndented ? `\n  ${item}` : item)).join(',')}]\n`;
        const expected = items.map((item, at) => {
          const place = isIndented ? `${at + 2}:3` : `1:${items.slice(0, at).join('').length + at + 2}`;
          return `a.json:${place} ${item}`;
        });
        expect(await piped('a.json', `\uFEFF${array}`, size)).toEqual(expected);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it.each([
    ['is cut short', `[${patient('a')},`],
    ['has a comma too many', `[${patient('a')},]`],
    ['has text after it', `[${patient('a')}] [${patient('b')}]`],
  ])('says so when an array %s', async (_name, text) => {
    expect(await read('a.json', text)).toEqual([
      `a.json:1:2 ${patient('a')}`,
      expect.stringMatching(/^a.json:1:\d+ fault/),
    ]);
  });

  it('reads the members of a ZIP archive, and names those that it does not read', async () => {
    const archive = zipSync({
      'in/a.json': [bytesOf(patient('a')), { level: 0 }],
      'in/b.ndjson.gz': gzipSync(patient('b')),
      'c.zip': zipSync({ 'd.json': bytesOf(patient('d')) }),
      'e.ndjson': new Uint8Array(),
      'README.md': bytesOf('Hello'),
      '__MACOSX/._a.json': bytesOf('x'),
      'f.txt': bytesOf(patient('f')),
      'g.tar': bytesOf('x'),
    });
    const expected = [
      `x.zip/in/a.json ${patient('a')}`,
      `x.zip/in/b.ndjson.gz:1:1 ${patient('b')}`,
      `x.zip/c.zip/d.json ${patient('d')}`,
      'x.zip/e.ndjson empty',
      'x.zip/README.md passed-over',
      'x.zip/__MACOSX/._a.json passed-over',
      'x.zip/f.txt skipped',
      'x.zip/g.tar skipped',
    ];
    expect(await read('x.zip', archive)).toEqual(expected);
    expect(await piped('x.zip', archive, 100)).toEqual(expected);
  });

  it('reads a ZIP archive that was written as a stream', async () => {
    const parts = [];
    const zip = new Zip((_error, part) => parts.push(part));
    const member = new ZipDeflate('a.json');
    zip.add(member);
    member.push(bytesOf(patient('a')), true);
    zip.end();
    expect(await read('x.zip', Buffer.concat(parts))).toEqual([`x.zip/a.json ${patient('a')}`]);
  });

  it('reports an archive that is cut short or damaged, and goes on to the next member', async () => {
    expect((await read('a.ndjson.gz', gzipSync(ndjson).subarray(0, -6))).at(-1)).toBe('a.ndjson.gz unreadable');
    const archive = zipSync({ 'a.json': bytesOf(patient('a')), 'b.json': bytesOf(patient('b')) });
    expect(await read('x.zip', archive.subarray(0, -30))).toEqual(['x.zip unreadable']);
    archive[45] ^= 0xff;
    expect(await read('x.zip', archive)).toEqual(['x.zip/a.json unreadable', `x.zip/b.json ${patient('b')}`]);
  });
});

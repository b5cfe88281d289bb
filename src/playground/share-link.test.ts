import { deflateRawSync, inflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FROZEN_LINK } from '../../tests/fixtures/playground/frozen-link.js';
import { readShareFragment, SHARE_LIMIT_BYTES, writeShareFragment } from './share-link.js';

const fragmentOf = (json: string | Buffer) => `#v1=${deflateRawSync(json).toString('base64url')}`;
const seeded = { seed: 7, numRuns: 300 };

describe('share links', () => {
  it('opens a link made by version 1', () => {
    const { fragment, ...shared } = FROZEN_LINK;
    expect(readShareFragment(fragment)).toEqual(shared);
  });

  it('has the documented format, as zlib reads and writes it', () => {
    const written = writeShareFragment({ text: '<Patient/>' })!;
    expect(inflateRawSync(Buffer.from(written.slice(4), 'base64url')).toString()).toBe('{"text":"<Patient/>"}');
    expect(readShareFragment(fragmentOf('{"text":"a","later":1}'))).toEqual({ text: 'a' });
  });

  it('gives back any text', () => {
    const text = fc.oneof(fc.string({ unit: 'binary', maxLength: 3000, size: 'max' }), fc.constant('\ud800'));
    fc.assert(
      fc.property(text, fc.option(fc.webUrl(), { nil: undefined }), (text, profile) => {
        const fragment = writeShareFragment({ text, profile })!;
        expect(fragment).toMatch(/^#v1=[\w-]+$/);
        expect(readShareFragment(fragment)).toEqual({ text, profile });
      }),
      { ...seeded, numRuns: 100 },
    );
  });

  it.each([
    ['', undefined],
    ['#main', undefined],
    ['#v2=abc', { fault: 'newer' }],
    ['#v1=', { fault: 'damaged' }],
    ['#v1=%%%', { fault: 'damaged' }],
    [FROZEN_LINK.fragment.slice(0, -8), { fault: 'damaged' }],
    [fragmentOf('{"text":1}'), { fault: 'damaged' }],
    [fragmentOf('null'), { fault: 'damaged' }],
    [fragmentOf(Buffer.from('{"text":"\xff"}', 'latin1')), { fault: 'damaged' }],
  ])('reads %j', (fragment, expected) => {
    expect(readShareFragment(fragment)).toEqual(expected);
  });

  it('neither writes nor inflates more than the limit', () => {
    const text = ' '.repeat(SHARE_LIMIT_BYTES);
    expect(writeShareFragment({ text })).toBeUndefined();
    expect(readShareFragment(fragmentOf(JSON.stringify({ text })))).toEqual({ fault: 'tooLarge' });
  });

  it('gives a text or a fault for any mangled link', () => {
    const { fragment } = FROZEN_LINK;
    const place = fc.integer({ min: 4, max: fragment.length });
    fc.assert(
      fc.property(place, fc.nat(20), fc.oneof(fc.string(), fc.base64String()), (at, removed, added) => {
        const read = readShareFragment(fragment.slice(0, at) + added + fragment.slice(at + removed))!;
        expect(typeof ('fault' in read ? read.fault : read.text)).toBe('string');
      }),
      { ...seeded, numRuns: 2000 },
    );
  });
});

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

  it('opens a link made by version 2, and writes one only for definitions', () => {
    const files = [
      { name: 'a.json', bytes: new TextEncoder().encode('é') },
      { name: 'package.tgz', bytes: Uint8Array.of(0x1f, 0x8b, 8) },
    ];
    const shared = { text: '{}', profile: 'https://ward.test/p', definitions: { text: 'Profile: P', files } };
    const kept =
      '#v2=PY1LCgIxEAWvIm_dJJvBRZ9Ad7MXF9HpGeMnCdMNiiEH8hxeTAbR3YMq6lWYPAyM2kAocx7jVcA4mRVl7-9hHpyJmi8gDDLGFC3mpGD0X5tXPQjLUvCuIoXbUgjurDmBfgfvFxr9aQnHS5jE2fQE4RBU1h0Ym063aPv2AQ';
    expect(readShareFragment(kept)).toEqual(shared);
    expect(readShareFragment(writeShareFragment(shared)!)).toEqual(shared);
    expect(readShareFragment(kept.replace('v2', 'v1'))).toEqual({ ...shared, definitions: undefined });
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
    ['#v3=abc', { fault: 'newer' }],
    ['#v2=abc', { fault: 'damaged' }],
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

import { describe, expect, it } from 'vitest';
import { packageOf, profileOf } from '../../../../tests/fixtures/playground/package.js';
import { bundledDefinitions } from '../../../packages/bundled.js';
import { readAddedFiles, unpack } from './added-files.js';

const MANIFEST = { name: 'test.ward', version: '1.0.0', fhirVersions: ['4.0.1'] };
const PROFILE = profileOf('https://ward.test/patient', 'Patient', []);
const PACKAGE = { 'package/package.json': MANIFEST, 'package/a.json': PROFILE, 'package/example/b.json': PROFILE };

let id = 0;
async function added(name: string, content: string | Buffer) {
  const files = [{ id: ++id, file: new File([content as string], name) }];
  return (await readAddedFiles(files, bundledDefinitions('R4')))[0]!.summary;
}

describe('a dropped file', () => {
  it('that is a package gives its definitions, without its examples', async () => {
    expect(await added('package.tgz', await packageOf(PACKAGE))).toMatchObject({
      name: 'test.ward#1.0.0',
      count: 1,
      profiles: [{ url: PROFILE.url, type: 'Patient' }],
      warnings: [],
    });
  });

  it('says when it is for another FHIR release', async () => {
    const archive = await packageOf({ 'package/package.json': { ...MANIFEST, fhirVersions: ['5.0.0'] } });
    expect((await added('a.tgz', archive)).warnings).toEqual(['It is for FHIR 5.0.0, and this guide is for R4.']);
  });

  it.each([
    ['a.tgz', async () => (await packageOf(PACKAGE)).subarray(0, 120), /`a.tgz` cannot be used.*cut off/],
    ['a.tgz', () => 'plain text', /not a tar archive/],
    ['a.tgz', () => packageOf({ 'package/a.json': PROFILE }), /no readable `package\/package.json`/],
    ['a.tgz', () => packageOf({ ...PACKAGE, 'package/../../a.json': {} }), /leads outside/],
    ['a.json', () => '{\n"resourceType": "ValueSet",,', /^`a.json:2`/],
    ['a.json', () => '{"resourceType": "Patient"}', /holds no definition/],
  ])('is refused with the cause, case %#', async (name, content, cause) => {
    expect(await added(name, await content())).toMatchObject({ count: 0, refusal: expect.stringMatching(cause) });
  });

  it('is held to the limit on what an archive unpacks to', async () => {
    const archive = await packageOf({ ...PACKAGE, 'package/other/large.json': ['a'.repeat(2 ** 21)] });
    await expect(unpack(new File([archive as never], 'a.tgz'), 2 ** 20)).rejects.toThrow('the limit of 1 MB');
  });
});

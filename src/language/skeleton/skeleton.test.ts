import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MRN, PATIENT, service, WARD, WEIGHT } from '../../../tests/fixtures/language/clinic-guide.js';
import { underlined } from '../../../tests/support/documents.js';
import { PACKAGE_ROOT } from '../../packages/bundled.js';
import { loadDefinitions } from '../../packages/load.js';
import { createLanguageService } from '../service.js';

const parsed = (profile: string) => JSON.parse((service.skeleton(profile, 'json') as { text: string }).text);

describe('a skeleton', () => {
  it('has the required elements and slices, and what an invariant demands', () => {
    expect(parsed(PATIENT)).toEqual({
      resourceType: 'Patient',
      meta: { profile: [PATIENT] },
      identifier: [{ use: 'usual', system: MRN, value: '' }],
      name: [{ family: '', given: [''] }],
      gender: '',
    });
  });

  it('meets patterns and the required parts of the same element together', () => {
    expect(parsed(WEIGHT)).toMatchObject({
      status: 'final',
      code: { coding: [{ system: 'http://loinc.org', code: '29463-7' }], text: '' },
      valueQuantity: { value: null, system: 'http://unitsofmeasure.org', code: 'kg' },
    });
  });

  it('meets an invariant with a value rather than with its alternatives', () => {
    const keys = Object.keys(parsed('http://hl7.org/fhir/StructureDefinition/vitalsigns'));
    expect(keys.filter((key) => /^(value|hasMember|component|dataAbsent)/.test(key))).toEqual(['valueQuantity']);
  });

  it('of a datatype can be converted', () => {
    const profile = WARD;
    const [asJson, asXml] = (['json', 'xml'] as const).map((to) => service.skeleton(profile, to) as { text: string });
    expect(service.convert(asJson!.text, 'xml', { profile })).toEqual(asXml);
    expect(JSON.parse((service.convert(asXml!.text, 'json', { profile }) as { text: string }).text)).toEqual(
      parsed(WARD),
    );
  });

  it('can be had for a plain resource type, and says why where it cannot', () => {
    expect(parsed('Basic')).toEqual({ resourceType: 'Basic', code: { coding: [{ system: '', code: '' }] } });
    expect(service.skeleton('https://example.org/none', 'xml')).toEqual({
      reason: expect.stringContaining('not among'),
    });
  });
});

describe('the bundled guides', () => {
  const folder = join(PACKAGE_ROOT, 'profiles');
  const guides = readdirSync(folder).map((name) => {
    const files = readdirSync(join(folder, name)).filter((file) => file.endsWith('.json'));
    const resources = files.map((file) => JSON.parse(readFileSync(join(folder, name, file), 'utf8')));
    const [fhirVersion] = [
      resources.find(({ resourceType }) => resourceType === 'ImplementationGuide').fhirVersion,
    ].flat();
    return {
      name,
      fhirVersion,
      profiles: resources.filter(({ resourceType }) => resourceType === 'StructureDefinition'),
    };
  });

  it.each(guides.filter(({ profiles }) => profiles.length > 0))(
    '$name has skeletons whose only errors are their blanks',
    async (guide) => {
      const siblings = guides.filter(({ fhirVersion }) => fhirVersion === guide.fhirVersion);
      const sources = siblings.map(({ name }) => join(folder, name));
      const own = createLanguageService(await loadDefinitions({ fhirVersion: guide.fhirVersion, sources }));
      for (const { url: profile } of guide.profiles) {
        for (const format of ['json', 'xml'] as const) {
          const { text } = own.skeleton(profile, format) as { text: string };
          const errors = own.diagnose(text, { profile }).issues.filter(({ severity }) => /error|fatal/.test(severity));
          const blanks = text.match(/""|\bnull\b/g) ?? [];
          expect(
            errors.map(({ range }) => underlined(text, range)),
            `${profile} ${format}`,
          ).toEqual(blanks);
        }
      }
    },
  );
});

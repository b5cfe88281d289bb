import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { applyEdits } from '../../formats/text-edits.js';
import { isError } from '../../issues/verdict.js';
import { PACKAGE_ROOT } from '../../packages/bundled.js';
import { loadDefinitions } from '../../packages/load.js';
import { createLanguageService } from '../service.js';
import { findBlanks } from '../skeleton/find-blanks.js';
import type { LanguageService } from '../types.js';

const RUNS = Number(process.env.IGLOO_TEST_RUNS ?? 6);
const US_CORE = join(PACKAGE_ROOT, '../shared/us-core');

const jsonIn = (folder: string) =>
  (existsSync(folder) ? readdirSync(folder) : [])
    .filter((file) => file.endsWith('.json'))
    .map((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')));

const bundled = readdirSync(join(PACKAGE_ROOT, 'profiles')).map((name) => {
  const folder = join(PACKAGE_ROOT, 'profiles', name);
  const { fhirVersion } = jsonIn(folder).find(({ resourceType }) => resourceType === 'ImplementationGuide');
  return { name, folder, examples: join(folder, 'examples'), fhirVersion: [fhirVersion].flat()[0] };
});
const usCore = { name: 'us-core', folder: join(US_CORE, 'resources'), examples: join(US_CORE, 'examples') };
const guides = [...bundled, { ...usCore, fhirVersion: '4.0.1' }].filter(({ folder }) =>
  jsonIn(folder).some(({ kind }) => kind === 'resource'),
);

/** Slips that people make, each applied to one property of an instance. */
const SLIPS: ((holder: Record<string, unknown>, key: string) => unknown)[] = [
  () => undefined,
  (holder, key) => delete holder[key],
  (holder, key) => (holder[key] = typeof holder[key] === 'string' ? '' : null),
  (holder, key) => typeof holder[key] === 'string' && (holder[key] = holder[key].toUpperCase()),
  (holder, key) => (holder[key] = Array.isArray(holder[key]) ? holder[key][0] : [holder[key]]),
  (holder, key) => Object.assign(holder, { [key]: undefined, [`${key}z`]: holder[key] }),
];

function propertiesOf(value: unknown): [Record<string, unknown>, string][] {
  if (typeof value !== 'object' || value === null) return [];
  const own = Array.isArray(value) ? [] : Object.keys(value).filter((key) => key !== 'resourceType');
  return [...own.map((key) => [value, key] as never), ...Object.values(value).flatMap(propertiesOf)];
}

/** An error at a blank, or at an element whose content is yet to be written, goes when the user fills that in. */
function errorsBesidesBlanks(service: LanguageService, text: string, profile?: string) {
  const blanks = findBlanks(text);
  return service.diagnose(text, { profile }).issues.filter((issue) => {
    const { start = 0, end = 0 } = issue.range ?? {};
    const isBlank = !issue.rule.startsWith('format') && blanks.some((at) => start <= at.start && at.end <= end);
    return isError(issue) && !isBlank && !/is empty, but every element|must hold one resource/.test(issue.message);
  });
}

describe.each(guides)('in $name', async ({ folder, examples, fhirVersion }) => {
  const sources = [folder, ...bundled.filter((other) => other.fhirVersion === fhirVersion).map((each) => each.folder)];
  const service = createLanguageService(await loadDefinitions({ fhirVersion, sources: [...new Set(sources)] }));
  const profiles = jsonIn(folder).filter(({ kind }) => kind === 'resource');
  const small = jsonIn(examples).filter((example) => JSON.stringify(example).length < 4000);
  const skeleton = fc
    .constantFrom(...profiles)
    .map(({ url }) => JSON.parse((service.skeleton(url, 'json') as { text: string }).text));
  const texts = fc
    .tuple(fc.oneof(skeleton, fc.constantFrom({ resourceType: 'Patient' }, ...small)), fc.nat(), fc.nat(), fc.boolean())
    .map(([original, where, how, asXml]) => {
      const instance = structuredClone(original);
      const properties = propertiesOf(instance);
      if (properties.length > 0) SLIPS[how % SLIPS.length]!(...properties[where % properties.length]!);
      const json = JSON.stringify(instance, undefined, 2);
      const converted = asXml && service.convert(json, 'xml');
      return converted && 'text' in converted ? converted.text : json;
    });
  const settings = { seed: 15, numRuns: RUNS, endOnFailure: true };

  it('no fix adds an error', () => {
    const property = fc.property(texts, (text) => {
      const before = errorsBesidesBlanks(service, text);
      for (const issue of service.diagnose(text).issues) {
        for (const { title, edits } of service.fixes(text, issue)) {
          const after = errorsBesidesBlanks(service, applyEdits(text, edits));
          expect(after.length, `${title}: ${after.map(({ message }) => message)}`).toBeLessThanOrEqual(before.length);
        }
      }
    });
    fc.assert(property, settings);
  });

  it('no completion adds an error', () => {
    const property = fc.property(texts, fc.nat(), fc.nat(), (written, where, which) => {
      // The user starts a new line in an object, an array or an element, or is in a blank.
      const lineEnds = [...written.matchAll(/(?<=[{[,]|[^?]>)\n(?!$)/g)].map(({ index }) => index);
      const blanks = findBlanks(written).map(({ start }) => start);
      const at = [...lineEnds, ...blanks][where % (lineEnds.length + blanks.length)]!;
      const [text, offset] = blanks.includes(at)
        ? [written, at]
        : [`${written.slice(0, at)}\n${written.slice(at)}`, at + 1];
      const before = errorsBesidesBlanks(service, text);
      const offered = service
        .complete(text, offset)
        .filter(({ consequence, kind }) => !consequence && !/profile|resource-type/.test(kind));
      for (const { label, range, snippet, otherEdits = [] } of offered.filter(
        (_, index) => (index + which) % Math.ceil(offered.length / 10) === 0,
      )) {
        const inserted = snippet
          .replace(/(?<=\/)\$\{\d+\}/g, 'a')
          .replace(/\$\{\d+:?(\w*)\}/g, '$1')
          .replace(/\\([\\$])/g, '$1');
        const after = errorsBesidesBlanks(service, applyEdits(text, [{ ...range, text: inserted }, ...otherEdits]));
        expect(after.length, `${label}: ${after.map(({ message }) => message)}`).toBeLessThanOrEqual(before.length);
      }
    });
    fc.assert(property, settings);
  });
});

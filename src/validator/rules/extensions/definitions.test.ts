import { describe, expect, it } from 'vitest';
import { memorySource } from '../../../fhir/source.js';
import { verdictOf } from '../../../issues/verdict.js';
import { bundledDefinitions } from '../../../packages/bundled.js';
import { createChecker } from '../../checker.js';

const checkers = { STU3: undefined, R4: undefined, R5: undefined };
const faultsOf = (extension, release = 'R4') =>
  (checkers[release] ??= createChecker(bundledDefinitions(release)))
    .check({ resourceType: 'Patient', extension: [extension] })
    .issues.filter(({ rule }) => rule !== 'invariant-best-practice' && !rule.startsWith('invariant-f'))
    .map(({ severity, rule, path }) => `${severity} ${rule} ${path.replace('Patient.extension[0]', '')}`.trim());
const from = (version, path, content) => ({
  url: `http://hl7.org/fhir/${version}/StructureDefinition/extension-${path}`,
  ...content,
});
const parts = (...extension) => ({ extension });

describe('the definition of a cross-version extension', () => {
  const observation = { url: 'observation', valueReference: { reference: 'Observation/1' } };
  const trigger = (...given) => faultsOf(from('5.0', 'Observation.triggeredBy', parts(...given)));

  it("has its element's parts, counts and required bindings", () => {
    const type = (valueCode) => ({ url: 'type', valueCode });
    expect(trigger(observation, type('reflex'))).toEqual([]);
    expect(trigger(observation)).toEqual(['error slice-missing']);
    expect(trigger(observation, type('whim'))).toEqual(['error binding-required .extension[1].value.ofType(code)']);
  });

  it('binds to the codes of its own release', () => {
    const status = (valueCode) =>
      faultsOf(from('5.0', 'Encounter.status', { valueCode })).filter((one) => one.startsWith('error'));
    expect([status('discharged').length, status('arrived').length]).toEqual([0, 1]);
  });

  it('carries a datatype that this release lacks as a value or as parts', () => {
    const concept = { valueCodeableConcept: { text: 'Pain' } };
    const datatype = { url: 'http://hl7.org/fhir/StructureDefinition/_datatype', valueString: 'CodeableReference' };
    const reason = (content) => faultsOf(from('5.0', 'Procedure.reason', content));
    expect(reason(concept)).toEqual([]);
    expect(reason(parts(datatype, { url: 'concept', ...concept }))).toEqual([]);
    expect(reason({ valueBoolean: true })).toEqual(['error extension-cross-version .value.ofType(boolean)']);
  });

  it.each(['value', 'value[x]'])('takes a choice as the part %s', (url) => {
    const type = { url: 'type', valueCodeableConcept: { text: 'Colour' } };
    expect(faultsOf(from('5.0', 'Device.property', parts(type, { url, valueString: 'Red' })))).toEqual([]);
  });

  it('says where a recursive element is no longer described', () => {
    const item = (...inner) =>
      parts({ url: 'linkId', valueString: 'a' }, ...inner.map((one) => ({ url: 'item', ...one })));
    const nested = (content) => faultsOf(from('5.0', 'QuestionnaireResponse.item', content), 'STU3');
    expect(nested(item(item()))).toEqual([]);
    expect(nested(item(item(item())))).toEqual([expect.stringContaining('extension-cross-version-unchecked')]);
  });
});

describe('an undefined extension', () => {
  const check = (url, options, local = []) =>
    createChecker(bundledDefinitions('R4').with([memorySource({ name: 'test', origin: 'local' }, local)]), options)
      .check({ resourceType: 'Patient', extension: [{ url, valueString: 'a' }] })
      .issues.filter(({ rule }) => rule.startsWith('extension'));

  it.each(['https://vendor.example.org/reed', 'http://acme.com/reed'])('at %s is an example', (url) => {
    expect(check(url, {})).toMatchObject([{ rule: 'extension-unknown' }]);
    const issues = check(url, { allowExampleUrls: true });
    expect(issues).toMatchObject([
      { rule: 'extension-example', severity: 'information', path: 'Patient.extension[0]' },
    ]);
    expect(verdictOf(issues)).toBe('valid');
  });

  it.each(['http://notexample.org/reed', 'http://example.org.test/reed', 'http://pond.test/example.org/reed'])(
    'at %s is none',
    (url) => {
      expect(check(url, { allowExampleUrls: true })).toMatchObject([{ rule: 'extension-unknown' }]);
    },
  );

  it('is a warning at an example host if it looks like a typing mistake', () => {
    const defined = { resourceType: 'StructureDefinition', url: 'http://example.org/fhir/StructureDefinition/reed' };
    expect(check(`${defined.url}s`, { allowExampleUrls: true }, [defined])).toMatchObject([
      { rule: 'extension-example', severity: 'warning', fixes: [{ value: defined.url }] },
    ]);
  });

  it("is unchecked, never valid, under the URLs of HL7's tools", () => {
    const issues = check('http://hl7.org/fhir/tools/StructureDefinition/yet-to-come', {});
    expect([issues[0].rule, verdictOf(issues)]).toEqual(['extension-unchecked', 'incomplete']);
  });
});
